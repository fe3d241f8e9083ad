"""What a text does with the words of each descriptor, whether they stand together or apart."""

from math import log1p

import numpy as np

from usefor._arrays import Floats, Integers, counted, find, ranges
from usefor._subjects.lexicon import Lexicon
from usefor._subjects.occurrences import Occurrences
from usefor._subjects.terms import Terms

WORD_FEATURES = (
    *("all words", "least word", "mean word", "rarest word", "mean free word", "rarest free word", "phrase words"),
    *("title words", "all words early"),
)
# The opening grows with the text, so that a report's takes in its summary or its table of contents.
_SHORTEST_OPENING, _OPENINGS_IN_A_TEXT = 15, 50
_USES = _ANYWHERE, _FREE, _IN_TITLE, _IN_OPENING = range(4)


class StemUses:
    def __init__(self, terms: Terms, found: Occurrences, title_length: int) -> None:
        stems = terms.stems
        self._stems, counts = counted(stems)
        opening_length = max(_SHORTEST_OPENING, len(stems) // _OPENINGS_IN_A_TEXT)
        first_places = self._stems.searchsorted(stems[: max(title_length, opening_length)])
        # The last column is for the stems that the text lacks.
        self._uses = uses = np.zeros((len(_USES), len(counts) + 1), np.float32)
        uses[_ANYWHERE, :-1] = counts
        uses[_FREE, :-1] = counts - self._counts_in_phrases(stems, found)
        uses[_IN_TITLE].put(first_places[:title_length], 1)
        uses[_IN_OPENING].put(first_places[:opening_length], 1)
        self._scale = 1 / log1p(counts.max(initial=1))

    def _counts_in_phrases(self, stems: Integers, found: Occurrences) -> Integers:
        """A word inside a longer label is not free: the fibrosis of "cystic fibrosis" speaks for no other fibrosis."""
        is_inside, phrases = np.zeros(len(stems), bool), (found.lengths > 1).nonzero()[0]
        is_inside[ranges(found.places.take(phrases), found.lengths.take(phrases))] = True
        return np.bincount(self._stems.searchsorted(stems[is_inside]), minlength=len(self._stems))

    def scattered_concepts(self, lexicon: Lexicon) -> Integers:
        """Those whose descriptor is a phrase, all of whose words the text has."""
        anchors, is_anchor = find(lexicon.anchors, self._stems)
        concepts = lexicon.anchored.values.take(lexicon.anchored.places(anchors[is_anchor])[0])
        # The second rarest word alone rules out most.
        concepts = concepts[find(self._stems, lexicon.descriptor_stems[concepts, 1])[1]]
        return concepts[find(self._stems, lexicon.descriptor_stems.take(concepts, 0))[1].all(1)]

    def features(self, descriptors: Integers, own_counts: Floats, is_phrase: Floats) -> tuple[Floats, ...]:
        """One for each of `WORD_FEATURES`. `descriptors` has a column of stems for each concept, the rarest first."""
        places, is_there = find(self._stems, descriptors)
        uses = self._uses.take(np.where(is_there, places, -1), 1)
        # A concept's own mentions do speak for it.
        np.maximum(uses[_FREE], own_counts, out=uses[_FREE])
        uses[:_IN_TITLE] = np.log1p(uses[:_IN_TITLE]) * self._scale
        least, mean, rarest = uses.min(1), uses.sum(1) / len(descriptors), uses[:, 0]
        return (
            np.sign(least[_ANYWHERE]),
            least[_ANYWHERE],
            mean[_ANYWHERE],
            rarest[_ANYWHERE],
            mean[_FREE],
            rarest[_FREE],
            least[_ANYWHERE] * is_phrase,
            mean[_IN_TITLE],
            least[_IN_OPENING],
        )

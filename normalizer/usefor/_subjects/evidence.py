"""What a text and the thesaurus say for each concept that may be a subject."""

import re
from dataclasses import dataclass
from math import log, log1p

import numpy as np

from usefor._subjects.arrays import Floats, Integers, counted, distinct, find, ranges, stacked
from usefor._subjects.lexicon import CONCEPT_TRAITS, Lexicon
from usefor._subjects.occurrences import Occurrences, occurrences
from usefor._subjects.senses import LABEL_TRAITS
from usefor._subjects.terms import CAPITALIZED, Terms

# Sums over a concept's occurrences. A clear one has the label's own words and is not inside a longer label.
_COUNTS = ("count", "own count", "clear count", "early count", "title count")
_MEANS = ("exact", "capitalized", "place", *LABEL_TRAITS)
_SHAPE = ("named", "named clearly", "relative count", "relative clear count", "earliness", "span", "unambiguous")
_WORDS = ("all words", "least word", "mean word", "rarest word", "mean free word", "rarest free word", "phrase words")
_SUPPORT = ("broader support", "narrower support", "related support")
FEATURES = (*_COUNTS, *_MEANS, *_SHAPE, *_WORDS, *_SUPPORT, *CONCEPT_TRAITS, "text length")

_TITLE = re.compile(r".{0,15}.{0,285}?(?:[.?!](?=\s)|$)|.{300}", re.MULTILINE)
_EARLY_TERMS = 200


@dataclass(frozen=True, slots=True)
class Evidence:
    concepts: Integers
    """In order."""
    mention_counts: Integers
    features: Floats
    """A row for each of `FEATURES`, a column for each concept."""

    def __getitem__(self, feature: str) -> Floats:
        return self.features[FEATURES.index(feature)]  # type: ignore[no-any-return]


def evidence_for(text: str, terms: Terms, lexicon: Lexicon, others: Integers) -> Evidence:
    """For the concepts that the text names, those whose descriptor's words it has apart, and `others`."""
    found = occurrences(text, terms, lexicon.senses)
    named = lexicon.senses.concepts.values.take(found.senses)
    stems, stem_counts = counted(terms.stems)
    concepts = distinct(named, _scattered(stems, lexicon), others)
    columns, width = concepts.searchsorted(named), len(concepts)
    mention_counts = np.bincount(columns, minlength=width)
    sums = _sums(text, terms, found, lexicon, columns, width)
    counts, count = np.log1p(sums[: len(_COUNTS)]), sums[0]
    relative = counts[:3:2] / counts[0].max(initial=log(2))
    traits = lexicon.concept_traits.take(concepts, 0).T
    descriptors = lexicon.descriptor_stems.take(concepts, 0).T
    features = (
        counts,
        sums[len(_COUNTS) :] / np.maximum(count, 1e-9),
        np.sign(count),
        np.minimum(sums[2], 1),
        relative,
        *_reach(found.places, columns, width, max(len(terms), 1)),
        count / np.maximum(mention_counts, 1),
        *_words(descriptors, stems, stem_counts, _counts_in_phrases(stems, terms, found), sums[1], traits[-1]),
        _support(concepts, relative[0], lexicon),
        traits,
        np.full(width, log1p(len(terms)) / 5),
    )
    return Evidence(concepts, mention_counts, stacked(features, len(FEATURES), np.float32))


def _scattered(stems: Integers, lexicon: Lexicon) -> Integers:
    anchors, is_anchor = find(lexicon.anchors, stems)
    concepts = lexicon.anchored.take(anchors[is_anchor])[0]
    concepts = concepts[find(stems, lexicon.descriptor_stems[concepts, 1])[1]]
    return concepts[find(stems, lexicon.descriptor_stems.take(concepts, 0))[1].all(1)]


def _sums(text: str, terms: Terms, found: Occurrences, lexicon: Lexicon, columns: Integers, width: int) -> Floats:
    title = _TITLE.match(text, terms.starts[0]) if len(terms) else None
    is_own, places = ~found.is_nested, found.places
    rows = (
        np.ones(len(columns)),
        is_own,
        is_own & found.is_exact,
        is_own / (1 + np.square(places / _EARLY_TERMS)),
        places < terms.starts.searchsorted(title.end() if title else 0),
        found.is_exact,
        terms.flags[places] & CAPITALIZED > 0,
        places / max(len(terms), 1),
        lexicon.senses.traits.take(found.senses, 0).T,
    )
    height = len(_COUNTS) + len(_MEANS)
    values = stacked(rows, height, float) * found.shares
    cells = np.arange(height)[:, None] * width + columns
    return np.bincount(cells.ravel(), values.ravel(), height * width).reshape(height, width).astype(float, copy=False)


def _reach(places: Integers, columns: Integers, width: int, length: int) -> tuple[Floats, Floats]:
    """How early each concept first occurs, and how much of the text lies between that and its last occurrence."""
    firsts, lasts = np.full(width, length), np.zeros(width, np.intp)
    np.minimum.at(firsts, columns, places)
    np.maximum.at(lasts, columns, places)
    return 1 - np.log1p(firsts) / log1p(length), np.maximum(lasts - firsts, 0) / length


def _counts_in_phrases(stems: Integers, terms: Terms, found: Occurrences) -> Integers:
    """Of each stem, inside labels of several words: the fibrosis of "cystic fibrosis" speaks for no other fibrosis."""
    is_inside, phrases = np.zeros(len(terms), bool), (found.lengths > 1).nonzero()[0]
    is_inside[ranges(found.places.take(phrases), found.lengths.take(phrases))] = True
    return np.bincount(stems.searchsorted(terms.stems[is_inside]), minlength=len(stems))


def _words(
    descriptors: Integers,
    stems: Integers,
    counts: Integers,
    in_phrases: Integers,
    own_counts: Floats,
    is_phrase: Floats,
) -> tuple[Floats, ...]:
    """How often the words of each descriptor occur, together or not, beside the commonest word of the text."""
    if not len(stems):
        return (np.zeros(len(own_counts)),) * len(_WORDS)
    scale = 1 / log1p(counts.max())
    places, is_there = find(stems, descriptors)
    anywhere = np.log1p(counts.take(places) * is_there) * scale
    free = np.log1p(np.maximum((counts - in_phrases).take(places) * is_there, own_counts)) * scale
    least, size = anywhere.min(0), len(descriptors)
    return np.sign(least), least, anywhere.sum(0) / size, anywhere[0], free.sum(0) / size, free[0], least * is_phrase


def _support(concepts: Integers, prominence: Floats, lexicon: Lexicon) -> Floats:
    """From the neighbours that the text names too."""
    links, columns = lexicon.neighbours.places(concepts)
    by_concept = np.zeros(len(lexicon.concept_traits), np.float32)
    by_concept[concepts] = np.square(prominence)
    cells = lexicon.neighbour_kinds.take(links).astype(np.intp) * len(concepts) + columns
    sums = np.bincount(cells, by_concept.take(lexicon.neighbours.values.take(links)), len(_SUPPORT) * len(concepts))
    return np.log1p(sums).reshape(len(_SUPPORT), -1)

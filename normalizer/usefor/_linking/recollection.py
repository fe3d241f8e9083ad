"""How one term, and terms like it, were linked in the training documents."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz

from usefor._linking.alignment import align, nearest_concepts
from usefor._linking.experience import Experience
from usefor._linking.features import Columns
from usefor._model.concept_table import ConceptTable
from usefor._text.words import wording_of

_SHORTLIST = 10
_MOST_NARROWER = 12


class Recollection:
    def __init__(self, experience: Experience, wording: str, short_form: str, words: list[str]) -> None:
        """`short_form` is the term as its document has it, if it was spelled out."""
        self._experience = experience
        self._wording = wording
        self._words = experience.matcher.term_words(words)
        self._senses = experience.senses.get(wording, {})
        self._senses_of_short_form = experience.senses.get(wording_of(short_form), {}) if short_form else {}

    def concepts(self, table: ConceptTable, admitted: NDArray[np.bool_] | None) -> list[int]:
        """Those that training met under this wording or like ones, those just beneath, and the commonest."""
        known = [*self._senses, *self._senses_of_short_form]
        nearest = nearest_concepts(self._experience.index, self._words, _SHORTLIST, admitted)
        if not known and not nearest:
            return []
        families = [table.numbered[number].narrower for number in nearest[:2]]
        narrower = [table.number(uri) for uris in families if len(uris) <= _MOST_NARROWER for uri in uris]
        return [*known, *nearest, *narrower, *self._experience.commonest]

    def columns(self, numbers: list[int]) -> Columns:
        experience = self._experience
        aligned = align(experience.index, self._words, np.array(numbers))
        uses = np.array([experience.uses[number] for number in numbers])
        shares, letters = np.zeros(len(numbers)), np.zeros(len(numbers))
        for row, places in enumerate(aligned.best_places.lists()):
            if nearest := [experience.wordings[place] for place in places]:
                shares[row] = max(_share(experience.senses[wording], numbers[row]) for wording in nearest)
                letters[row] = max(fuzz.ratio(self._wording, wording) for wording in nearest)
        return {
            "usual sense": np.array([_share(self._senses, number) for number in numbers]),
            "seen sense": np.array([number in self._senses for number in numbers]) * 1.0,
            "often used": np.log1p(uses),
            "ever used": (uses > 0) * 1.0,
            "like a wording": aligned.similarity,
            "very like a wording": aligned.similarity**4,
            "very like a wording that means it": aligned.similarity**4 * shares,
            "same letters as a wording": (letters / 100) ** 2,
            "term covered by a wording": aligned.term_coverage,
            "term covered by any wordings": aligned.share(aligned.found_anywhere),
            "wording covered": aligned.label_coverage,
            "usual sense of short form": np.array([_share(self._senses_of_short_form, number) for number in numbers]),
        }


def _share(senses: Mapping[int, int], number: int) -> float:
    """Of a wording's uses. The half keeps a single use from being certain."""
    return senses[number] / (sum(senses.values()) + 0.5) if number in senses else 0.0

"""What else a text names, as evidence for the concepts that one of its terms may mean."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from usefor._linking.features import Columns
from usefor._model.values import Concept

_Witnesses = dict[str, dict[str, float]]
"""For a concept, the wordings that speak for it, and how surely."""


class Surroundings:
    def __init__(self, named: Iterable[tuple[str, Concept, float]] = ()) -> None:
        """From each wording of the text, the concept that it seems to mean, and how surely."""
        self._named: _Witnesses = defaultdict(dict)
        self._near: _Witnesses = defaultdict(dict)
        for wording, concept, certainty in named:
            self._named[concept.uri][wording] = certainty
            for uri in (*concept.broader, *concept.related):
                self._near[uri][wording] = certainty

    def columns(self, wording: str, concepts: Sequence[Concept]) -> Columns:
        """A wording is no witness for itself."""

        def support(witnesses: _Witnesses, uris: Sequence[str]) -> float:
            if witnesses.keys().isdisjoint(uris):
                return 0.0
            found = (witnesses[uri].items() for uri in uris if uri in witnesses)
            return max((certainty for items in found for other, certainty in items if other != wording), default=0.0)

        if not self._named:
            return {}
        return {
            "named in the text": np.array([support(self._named, [concept.uri]) for concept in concepts]),
            "neighbour named in the text": np.array([support(self._near, [concept.uri]) for concept in concepts]),
            "broader named in the text": np.array([support(self._named, concept.broader) for concept in concepts]),
        }

"""What the ranker learns from: the candidates of held-out documents, and whether each was chosen."""

import numpy as np

from usefor._arrays import Floats, Integers, Mask, find, greatest_unordered
from usefor._subjects.evidence import Evidence
from usefor._subjects.experience import FEATURES

_MAX_EXAMPLES = 400_000
# A long text has thousands of candidates, and most are hopeless.
_MAX_OF_A_DOCUMENT = 400
_UNTRAINED, _ASSOCIATION = map(FEATURES.index, ("untrained", "root association"))


class Examples:
    def __init__(self) -> None:
        self._features = np.empty((_MAX_EXAMPLES, len(FEATURES)), np.float32)
        self._is_subject = np.empty(_MAX_EXAMPLES, bool)
        self._count = 0

    def add(self, evidence: Evidence, chosen: Integers) -> None:
        kept = greatest_unordered(
            evidence.features[_UNTRAINED] + 2 * evidence.features[_ASSOCIATION], _MAX_OF_A_DOCUMENT
        )
        rows = slice(self._count, self._count + len(kept))
        self._features[rows] = evidence.features.T[kept]
        self._is_subject[rows] = find(chosen, evidence.concepts[kept])[1]
        self._count = rows.stop

    @property
    def is_full(self) -> bool:
        return self._count > _MAX_EXAMPLES - _MAX_OF_A_DOCUMENT

    @property
    def features(self) -> Floats:
        return self._features[: self._count]

    @property
    def is_subject(self) -> Mask:
        return self._is_subject[: self._count]

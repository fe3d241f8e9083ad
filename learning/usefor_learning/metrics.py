"""Measures of accuracy, with confidence intervals. Documents are resampled, since the errors in one go together."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import log2

import numpy as np
from numpy.typing import NDArray

from usefor._checkpoint import checkpoint
from usefor_learning.inference import proportion

_RESAMPLES = 1_000

Ratio = tuple[float, float]
"""One document's part of a measure's numerator and of its denominator."""


@dataclass(frozen=True, slots=True)
class Measure:
    name: str
    value: float
    low: float
    high: float
    """The 95% confidence interval."""


def set_ratios(found: Collection[object], gold: Collection[object]) -> dict[str, Ratio]:
    """Summed over documents, these give the micro averages."""
    right = sum(item in gold for item in found)
    return {"precision": (right, len(found)), "recall": (right, len(gold)), "F1": (2 * right, len(found) + len(gold))}


def ndcg(ranked: Sequence[str], gold: Collection[str], limit: int) -> float:
    gain = sum(1 / log2(rank + 2) for rank, uri in enumerate(ranked[:limit]) if uri in gold)
    return gain / sum(1 / log2(rank + 2) for rank in range(min(len(gold), limit)))


class Scores:
    """Collects each document's ratios. Every document gives the same names."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._rows: list[bytes] = []

    def add(self, ratios: Mapping[str, Ratio]) -> None:
        self._names = list(ratios)
        self._rows.append(np.array(list(ratios.values()), float).tobytes())

    def measures(self) -> list[Measure]:
        if not (count := len(self._rows)):
            return []
        rows, random = np.frombuffer(b"".join(self._rows)).reshape(count, -1), np.random.default_rng(0)
        samples = []
        for _ in range(_RESAMPLES):
            checkpoint()
            samples.append(_quotients(np.bincount(random.integers(count, size=count), minlength=count) @ rows))
        lows, highs = np.quantile(samples, [0.025, 0.975], axis=0)
        values = _quotients(rows.sum(0))
        columns = zip(self._names, values.tolist(), lows.tolist(), highs.tolist(), strict=True)
        return [_measure(name, value, low, high, count) for name, value, low, high in columns]


def _quotients(sums: NDArray[np.float64]) -> NDArray[np.float64]:
    return sums[::2] / np.maximum(sums[1::2], 1)


def _measure(name: str, value: float, low: float, high: float, count: int) -> Measure:
    """Where all documents score alike, resampling shows no doubt; yet three right out of three prove little."""
    if high - low < 1e-9:
        wilson = proportion(value, 1, count)
        low, high = wilson.low, wilson.high
    return Measure(name, value, low, high)

"""Weighs the evidence. The concepts of a term, and "none of them", share a probability of 1."""

from collections.abc import Mapping

import numpy as np

from usefor._arrays import Floats, Ragged
from usefor._linking.default_weights import DEFAULT_WEIGHTS
from usefor._linking.features import Columns
from usefor._linking.model import SparseWeights


class Ranker:
    def __init__(self, weights: Mapping[str, float] | None = None, cue_weights: SparseWeights | None = None) -> None:
        self._weights = {**DEFAULT_WEIGHTS, **(weights or {})}
        self._cue_weights = cue_weights.dense() if cue_weights and cue_weights.slots else None

    def log_odds(self, columns: Columns, cues: Ragged | None) -> Floats:
        """Of each concept against none."""
        odds: Floats = np.array([self._weights[name] for name in columns]) @ np.array(list(columns.values()))
        if cues is not None and self._cue_weights is not None:
            odds += np.add.reduceat(self._cue_weights[cues.values], cues.bounds[:-1])
        return odds


def probabilities(log_odds: Floats) -> Floats:
    top = log_odds.max(initial=0)
    odds = np.exp(log_odds - top)
    return odds / (odds.sum() + np.exp(-top))  # type: ignore[no-any-return]

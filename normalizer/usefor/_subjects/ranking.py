"""Weighs the evidence without training."""

import numpy as np

from usefor._arrays import Floats
from usefor._subjects.evidence import FEATURES, Evidence

# Log odds. One fit, with the signs fixed, over abstracts, short answers and long reports in three languages.
_WEIGHTS = {
    "clear count": 0.4,
    "title count": 0.1,
    "exact": 0.4,
    "named clearly": 0.2,
    "unambiguous": 0.2,
    "earliness": 0.9,
    "label letters": 0.6,
    "common stems": -0.2,
    "stop word": -1.0,
    "all words": 0.3,
    "mean word": 0.5,
    "rarest word": 0.3,
    "mean free word": 0.7,
    "rarest free word": 0.7,
    "phrase": 0.2,
    "phrase words": 0.8,
    "broader support": 0.8,
    "narrower support": 0.8,
    "related support": 0.6,
}
_VECTOR = np.array([_WEIGHTS.get(feature, 0) for feature in FEATURES], np.float32)
# The concepts of a text compete for about this many places, and against a concept of this much evidence.
_USUAL_SUBJECT_COUNT = 2.5
_RIVAL = 6.0


def untrained_log_odds(evidence: Evidence) -> Floats:
    weights = _VECTOR @ evidence.features
    total = np.exp(weights, dtype=float) @ is_in_text(evidence) + np.exp(_RIVAL)
    return weights + np.float32(np.log(_USUAL_SUBJECT_COUNT / total))


def is_in_text(evidence: Evidence) -> Floats:
    return np.maximum(evidence["named"], evidence["all words"])


def chances(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)

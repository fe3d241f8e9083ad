"""Pairs of something in a term with something of a concept, such as "M1" with "metastatic", which training weighs."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from usefor._arrays import Integers, Ragged, bounds_of
from usefor._linking.model import SLOT_BITS, hashed
from usefor._linking.stems import Stems
from usefor._model.values import Concept

_MOST_TRAITS = 16


def traits_of(concept: Concept, stems: Stems) -> Integers:
    """The concept itself and the stems of its descriptor, through which a cue carries over to like concepts."""
    return _hashes([concept.uri, *stems.of(concept.pref_label(stems.language).text)[:_MOST_TRAITS]])


def cue_slots(term_stems: list[str], traits: Sequence[Integers]) -> Ragged:
    """For each concept, the slots of its pairs."""
    cues = _hashes([*term_stems, *map(" ".join, pairwise(term_stems))])
    pairs = (np.concatenate(traits)[:, None] * np.uint32(0x9E3779B1) ^ cues) * np.uint32(0x85EBCA6B)
    return Ragged(bounds_of(np.array([len(own) * len(cues) for own in traits])), pairs.ravel() >> (32 - SLOT_BITS))


def _hashes(texts: Iterable[str]) -> Integers:
    return np.array([hashed(text) for text in dict.fromkeys(texts)], np.uint32)

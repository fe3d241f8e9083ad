"""What the labels of a thesaurus teach about its words: which stand for each other, and which can be left out.

"Renal failure" beside "kidney failure" says the first; "Down" beside "Down syndrome" says the second.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from usefor._arrays import Floats, Integers, Ragged

_BLOCK = 100_000
_PARTNERS_COMPARED = 5
_SUBSTITUTES_KEPT = 8
_WEAKEST = 0.25


@dataclass(frozen=True)
class Paraphrases:
    substitutes: Ragged
    """For each stem, those that take its place in other labels of the same concepts."""
    strengths: Floats
    """Of each substitute, from 0 to 1."""
    dispensability: Floats
    """For each stem, the share of its concepts that also have the label without it."""

    def of(self, stem: int) -> Iterator[tuple[int, float]]:
        within = slice(*self.substitutes.bounds[stem : stem + 2])
        return zip(self.substitutes.values[within].tolist(), self.strengths[within].tolist(), strict=True)


def find_paraphrases(labels: Ragged, concepts: Integers, concept_counts: Integers) -> Paraphrases:
    """From the stems of each label, its concept (in ascending order), and how many concepts have each stem."""
    size = len(concept_counts)
    swaps: list[Integers] = [np.zeros(0, np.int64)]
    drops = np.zeros(size)
    cuts = [*np.unique(concepts.searchsorted(concepts[::_BLOCK])).tolist(), len(concepts)]
    for start, end in pairwise(cuts):
        swapped, dropped = _differences(labels.take(np.arange(start, end)), concepts[start:end], size)
        swaps.append(swapped)
        drops += np.bincount(dropped, minlength=size)
    pairs, counts = np.unique(np.concatenate(swaps), return_counts=True)
    stems, others = np.append(pairs // size, pairs % size), np.append(pairs % size, pairs // size)
    counts = np.tile(counts, 2)
    share = counts / np.sqrt(concept_counts[stems] * np.minimum(concept_counts[stems], concept_counts[others]) * 1.0)
    strengths = counts / (counts + 1) * share**0.25
    order = np.lexsort((-strengths, stems))
    ranks = np.arange(len(order)) - stems[order].searchsorted(stems[order])
    kept = order[(ranks < _SUBSTITUTES_KEPT) & (strengths[order] >= _WEAKEST)]
    dispensability = drops / (concept_counts + 2)
    substitutes = Ragged.grouped(stems[kept], others[kept], size)
    return Paraphrases(substitutes, strengths[kept].astype("<f4"), dispensability.astype("<f4"))


def _differences(labels: Ragged, concepts: Integers, size: int) -> tuple[Integers, Integers]:
    """Pairs of stems that were swapped, and stems that were dropped; each once for a concept.

    A label's fingerprint is the sum of those of its stems and its concept, so taking a stem out is a subtraction.
    """
    owners, stems = labels.owners(), labels.values.astype(np.int64)
    wholes = np.add.reduceat(_fingerprints(stems), labels.bounds[:-1]) + _fingerprints(concepts + size)
    rests = wholes[owners] - _fingerprints(stems)
    order = np.lexsort((stems, rests))
    rests, stems, holders = rests[order], stems[order], concepts[owners[order]].astype(np.int64)
    is_new = np.append(True, (rests[1:] != rests[:-1]) | (stems[1:] != stems[:-1]))
    rests, stems, holders = rests[is_new], stems[is_new], holders[is_new]
    wholes.sort()
    is_dropped = wholes[wholes.searchsorted(rests) % len(wholes)] == rests
    firsts = [(rests[step:] == rests[:-step]).nonzero()[0] for step in range(1, _PARTNERS_COMPARED + 1)]
    seconds = np.concatenate([places + step for step, places in enumerate(firsts, 1)])
    pairs = stems[np.concatenate(firsts)] * size + stems[seconds]
    return _once_each(pairs, holders[seconds]), _once_each(stems[is_dropped], holders[is_dropped])


def _once_each(values: Integers, holders: Integers) -> Integers:
    return values[np.unique(_fingerprints(values) + holders.astype(np.uint64), return_index=True)[1]]


def _fingerprints(numbers: Integers) -> NDArray[np.uint64]:
    mixed: NDArray[np.uint64] = (numbers.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return mixed ^ (mixed >> np.uint64(32))

"""The statistical model: which words speak for which subjects, whether or not they name them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from usefor._arrays import Floats, Integers, Ragged, counted, find, ranges, sums_so_far
from usefor._subjects.terms import Terms

_TITLE_TERMS = 15
_OPENING_TERMS = 1_000
_BLOCK_SIZE = 16

Bag = tuple[Integers, Integers]
"""Keys in order, and their counts."""


def bag_of(terms: Terms) -> Bag:
    """Every stem, and pieces of the opening's. The first words, which are mostly a title, count three times."""
    stems, pieces = terms.stems, terms.pieces
    title = (stems[:_TITLE_TERMS], pieces[:_TITLE_TERMS])
    return counted(np.concatenate((stems, pieces[:_OPENING_TERMS], *title, *title), axis=None, dtype=np.int32))


@dataclass(frozen=True)
class Vocabulary:
    keys: Integers
    rarities: Floats
    """The inverse document frequency of each."""

    def vector(self, bag: Bag) -> tuple[Integers, Floats]:
        """TF-IDF of unit length: the places of the known keys, and their values."""
        places, is_known = find(self.keys, bag[0])
        places = places[is_known]
        values = (1 + np.log(bag[1][is_known], dtype=np.float32)) * self.rarities.take(places)
        return places, values / np.sqrt(values @ values)


@dataclass(frozen=True)
class Associations:
    vocabulary: Vocabulary
    subjects: Ragged
    """By the place of a key."""
    weights: Floats
    """For each of those."""
    biases: Floats
    """By subject."""

    def scores(self, bag: Bag) -> Floats:
        """By subject: roughly its chance, though a score can pass 0 or 1."""
        keys, values = self.vocabulary.vector(bag)
        return self._blocks.weighted_sum(keys, values) + self.biases

    @cached_property
    def _blocks(self) -> "_Blocks":
        return _Blocks(self.subjects, self.weights, len(self.biases))


class _Blocks:
    """Sparse rows, padded with zeros to whole blocks: NumPy fetches a block almost as fast as one number."""

    def __init__(self, columns: Ragged, weights: Floats, width: int) -> None:
        lengths = np.diff(columns.bounds)
        self._width = width
        self._counts = (lengths + _BLOCK_SIZE - 1) // _BLOCK_SIZE
        self._firsts = sums_so_far(self._counts)
        shape, places = (self._firsts[-1], _BLOCK_SIZE), ranges(self._firsts[:-1] * _BLOCK_SIZE, lengths)
        self._columns, self._weights = np.zeros(shape, np.min_scalar_type(width)), np.zeros(shape, np.float32)
        self._columns.put(places, columns.values)
        self._weights.put(places, weights)

    def weighted_sum(self, rows: Integers, factors: Floats) -> Floats:
        counts = self._counts.take(rows)
        blocks = ranges(self._firsts.take(rows), counts)
        products = self._weights.take(blocks, 0).ravel() * factors.repeat(counts * _BLOCK_SIZE)
        sums = np.zeros(self._width, np.float32)
        np.add.at(sums, self._columns.take(blocks, 0).ravel(), products)
        return sums

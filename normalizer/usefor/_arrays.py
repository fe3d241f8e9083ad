"""Sparse rows and sorted numbers in plain NumPy. On one term or document, SciPy's checks cost more than the work."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, slots=True)
class Ragged:
    """Rows of different lengths, end to end."""

    bounds: Integers
    """Where each row starts, and then where the last one ends."""
    values: Integers

    @classmethod
    def grouped(cls, rows: Integers, values: Integers, row_count: int) -> "Ragged":
        """For each row, its values in the order given."""
        return cls(bounds_of(np.bincount(rows, minlength=row_count)), values[rows.argsort(kind="stable")].astype("<i4"))

    def __getitem__(self, row: int) -> Integers:
        return self.values[self.bounds[row] : self.bounds[row + 1]]

    def lists(self) -> list[list[int]]:
        values = self.values.tolist()
        return [values[start:end] for start, end in pairwise(self.bounds.tolist())]

    def owners(self) -> Integers:
        """For each value, the number of its row."""
        return np.repeat(np.arange(len(self.bounds) - 1, dtype="<i4"), np.diff(self.bounds))

    def places(self, rows: Integers) -> tuple[Integers, Integers]:
        """Of the values of those rows; and for each value, the place of its row in `rows`."""
        ends = self.bounds[1:].take(rows)
        lengths = ends - self.bounds.take(rows)
        owners = np.arange(len(rows)).repeat(lengths)
        return (ends - np.add.accumulate(lengths)).take(owners) + np.arange(len(owners)), owners

    def take(self, rows: Integers) -> "Ragged":
        starts = self.bounds[rows]
        lengths = self.bounds[rows + 1] - starts
        return Ragged(bounds_of(lengths), self.values[ranges(starts, lengths)])


def bounds_of(lengths: Integers) -> Integers:
    bounds = np.zeros(len(lengths) + 1, "<i4")
    np.cumsum(lengths, out=bounds[1:])
    return bounds


def ranges(starts: Integers, lengths: Integers) -> Integers:
    """The numbers of the ranges that start there, end to end."""
    numbers: Integers = (starts + lengths - np.add.accumulate(lengths)).repeat(lengths)
    numbers += np.arange(len(numbers))
    return numbers


def find(ordered: Integers, wanted: Integers) -> tuple[Integers, Mask]:
    """Where each wanted number is in a sorted array, and whether it is there at all."""
    if not len(ordered):
        return np.zeros(wanted.shape, np.intp), np.zeros(wanted.shape, bool)
    places = ordered[:-1].searchsorted(wanted)
    return places, ordered.take(places) == wanted


def sums_so_far(numbers: Integers) -> Integers:
    """From 0, so that the sum of any stretch is a difference."""
    sums = np.zeros(len(numbers) + 1, np.int64)
    np.add.accumulate(numbers, out=sums[1:])
    return sums


def run_starts(ordered: Integers) -> Mask:
    starts = np.empty(len(ordered), bool)
    starts[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def distinct(*parts: Integers) -> Integers:
    ordered = np.concatenate(parts)
    ordered.sort()
    return ordered[run_starts(ordered)]


def counted(numbers: Integers) -> tuple[Integers, Integers]:
    """The distinct numbers in order, and how often each occurs."""
    ordered = numbers.copy()
    ordered.sort()
    is_bound = np.empty(len(ordered) + 1, bool)
    is_bound[0] = is_bound[-1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=is_bound[1:-1])
    bounds = is_bound.nonzero()[0]
    return ordered.take(bounds[:-1]), bounds[1:] - bounds[:-1]


def stacked(rows: Sequence[NDArray[Any]], count: int, dtype: type) -> Floats:
    """Rows, and blocks of rows, as one table with `count` rows. `np.vstack` takes several times as long."""
    return np.concatenate(rows, axis=None, dtype=dtype).reshape(count, rows[0].shape[-1])


def greatest_unordered(scores: Floats, count: int) -> Integers:
    """The places of the highest scores, in no order."""
    return np.arange(len(scores)) if len(scores) <= count else scores.argpartition(-count)[len(scores) - count :]


def greatest(scores: Floats, count: int) -> Integers:
    """The places of the highest scores, the highest first; of equal ones the earlier."""
    if len(scores) <= count:
        return (-scores).argsort(kind="stable")
    places: Integers = (scores >= np.partition(scores, -count)[-count]).nonzero()[0]
    return places[(-scores[places]).argsort(kind="stable")[:count]]

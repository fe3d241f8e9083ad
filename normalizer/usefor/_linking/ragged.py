"""Many short lists of numbers, held end to end in one array."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.integer[Any]]
Reals = NDArray[np.floating[Any]]


@dataclass(frozen=True, slots=True)
class Ragged:
    bounds: Integers
    """Where each list starts, and then where the last one ends."""
    values: Integers

    @classmethod
    def grouped(cls, keys: Integers, values: Integers, count: int) -> "Ragged":
        """For each key below `count`, its values in the order given."""
        return cls(bounds_of(np.bincount(keys, minlength=count)), values[keys.argsort(kind="stable")].astype("<i4"))

    def __getitem__(self, number: int) -> Integers:
        return self.values[self.bounds[number] : self.bounds[number + 1]]

    def lists(self) -> list[list[int]]:
        values = self.values.tolist()
        return [values[start:end] for start, end in pairwise(self.bounds.tolist())]

    def take(self, numbers: Integers) -> "Ragged":
        starts, ends = self.bounds[numbers], self.bounds[numbers + 1]
        return Ragged(bounds_of(ends - starts), self.values[ranges(starts, ends)])

    def owners(self) -> Integers:
        """For each value, the number of its list."""
        return np.repeat(np.arange(len(self.bounds) - 1, dtype="<i4"), np.diff(self.bounds))


def bounds_of(lengths: Integers) -> Integers:
    bounds = np.zeros(len(lengths) + 1, "<i4")
    np.cumsum(lengths, out=bounds[1:])
    return bounds


def ranges(starts: Integers, ends: Integers) -> Integers:
    """Every number from each start up to its end."""
    lengths = ends - starts
    offsets: Integers = np.repeat(ends - lengths.cumsum(), lengths)
    return np.arange(len(offsets)) + offsets


def greatest(values: Reals, count: int) -> Integers:
    """The places of the greatest values, the greatest first; of equal ones the earlier."""
    if len(values) <= count:
        return (-values).argsort(kind="stable")
    places: Integers = (values >= np.partition(values, -count)[-count]).nonzero()[0]
    return places[(-values[places]).argsort(kind="stable")[:count]]

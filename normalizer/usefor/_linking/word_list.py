"""The words of the labels, found by how they are spelled."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from usefor._arrays import Integers, Ragged, greatest
from usefor._text.words import code_points

_BUCKET_BITS = 16
_SHORTLIST = 60
_BLOCK = 100_000


@dataclass(frozen=True)
class WordList:
    words: Sequence[str]
    """Folded, in alphabetical order."""
    stems: Integers
    """The number of each word's stem."""
    lengths: Integers
    holders: Ragged
    """For each trigram, the words that hold it."""

    @classmethod
    def of(cls, words: Sequence[str], stems: Integers) -> "WordList":
        lengths = np.fromiter(map(len, words), "u1", len(words))
        blocks = [_trigrams(words[start : start + _BLOCK]) for start in range(0, len(words) + 1, _BLOCK)]
        owners = np.repeat(np.arange(len(words), dtype="<i4"), lengths)
        return cls(words, stems, lengths, Ragged.grouped(np.concatenate(blocks), owners, 2**_BUCKET_BITS))

    def __contains__(self, word: str) -> bool:
        place = bisect_left(self.words, word)
        return place < len(self.words) and self.words[place] == word

    def resembling(self, word: str) -> list[tuple[str, int]]:
        """A shortlist of words that share trigrams with this one, each with the number of its stem."""
        holders = [self.holders[trigram] for trigram in set(_trigrams([word]).tolist())]
        places, shared = np.unique(np.concatenate(holders), return_counts=True)
        best = places[greatest(shared / (self.lengths[places] + 2.0 * len(word)), _SHORTLIST)]
        return list(zip(map(self.words.__getitem__, best.tolist()), self.stems[best].tolist(), strict=True))


def _trigrams(words: Sequence[str]) -> Integers:
    """One around each letter. The order within a trigram does not count, so that swapped letters spoil few."""
    codes = code_points(f" {' '.join(words)} ")
    mixed = codes * np.uint32(0x9E3779B1)
    mixed = (mixed ^ (mixed >> 15)) * np.uint32(0x85EBCA6B)
    sums: Integers = (mixed[:-2] + mixed[1:-1] + mixed[2:])[codes[1:-1] != ord(" ")]
    return (sums >> (32 - _BUCKET_BITS)).astype("<u2")

"""A number for each word of a text, worked out in arrays: several times quicker than making strings of the words."""

import os

import numpy as np
from numpy.typing import NDArray

from usefor._text.words import Offsets, code_points

NO_FINGERPRINT = 0
"""That of every word longer than `_WIDTH`."""

_WIDTH = 16
_ROW = np.dtype(f"V{4 * _WIDTH}")
# By length: which characters of a row belong to the word.
_MASKS = np.vstack([np.tri(_WIDTH + 1, _WIDTH, -1, np.uint32) * 0xFFFFFFFF, np.zeros(_WIDTH, np.uint32)])
# Drawn afresh in each run, so that no one can write two words with one fingerprint on purpose.
_FACTORS = np.frombuffer(os.urandom(8 * _WIDTH), np.uint64) | np.uint64(1)


def fingerprints(text: str, starts: Offsets, ends: Offsets) -> NDArray[np.uint64]:
    """Of one or more words, in text order. The high bits are the most random."""
    first, length = starts.item(0), ends.item(-1) - starts.item(0)
    codes = code_points(text[first : first + length] + " " * _WIDTH)
    row_from_each_character = np.ndarray(length, _ROW, codes, strides=codes.itemsize)
    rows = row_from_each_character[starts - first].view(np.uint32).reshape(-1, _WIDTH)
    rows &= _MASKS.take(ends - starts, axis=0, mode="clip")
    return rows @ _FACTORS

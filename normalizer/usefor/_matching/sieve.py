"""Gives the keys of a text's words, and the places where a label may start. In prose that is one word in six."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from usefor._checkpoint import checkpoint
from usefor._matching.conditions import LONGEST_TERM
from usefor._matching.label_index import NO_KEY, LabelIndex
from usefor._text.fingerprints import NO_FINGERPRINT, fingerprints
from usefor._text.words import Offsets, Words

_BLOCK = 4_096

# The top of a word's fingerprint chooses its slot. The slot holds the next bits of it, and then the word's note:
# its key, and whether it is a label alone. That is one number, so threads cannot read half of it.
_SLOT_BITS, _NOTE_BITS = 18, 28
_GREATEST_NOTE = np.uint64(2**_NOTE_BITS - 1)


class Sieve:
    def __init__(self, index: LabelIndex, is_label_alone: Callable[[str], bool]) -> None:
        """`is_label_alone` says whether a word by itself can be a hit in a long text."""
        self._index = index
        self._is_label_alone = is_label_alone
        self._slots = np.zeros(2**_SLOT_BITS, np.uint64)

    def sift(self, words: Words) -> tuple[Sequence[int], Iterable[int]]:
        """The keys end with `NO_KEY`. A short text is not worth the arrays, and all its places are given."""
        count = len(words.starts)
        if len(words.text) <= LONGEST_TERM:
            return [*map(self._index.keys.__getitem__, words.texts), NO_KEY], range(count)
        notes = np.zeros(count + 1, np.int64)
        for block in _blocks(count):
            notes[block] = self._notes(words.text, words.starts[block], words.ends[block])
        keys = notes >> 1
        places = np.logical_or(notes[:-1] & 1, self._index.may_open_label(keys[:-1], keys[1:])).nonzero()[0].data
        return keys.data, chain.from_iterable(places[block] for block in _blocks(len(places)))

    def _notes(self, text: str, starts: Offsets, ends: Offsets) -> NDArray[np.uint64]:
        """A new word takes the slot of whichever had it, so endless new words need no more memory."""
        prints = fingerprints(text, starts, ends)
        slots, checks = (prints >> 64 - _SLOT_BITS).view(np.int64), (prints << _SLOT_BITS) & ~_GREATEST_NOTE
        notes: NDArray[np.uint64] = self._slots.take(slots) ^ checks
        if len(new := ((notes > _GREATEST_NOTE) | (prints == NO_FINGERPRINT)).nonzero()[0]):
            words = [text[start:end] for start, end in zip(starts.take(new).data, ends.take(new).data, strict=True)]
            learned = {word: self._note(word) for word in set(words)}
            notes[new] = [learned[word] for word in words]
            self._slots[slots.take(new)] = checks.take(new) | notes.take(new)
        return notes

    def _note(self, word: str) -> int:
        key = self._index.keys[word]
        return key << 1 | (self._index.is_label[key] and self._is_label_alone(word))


def _blocks(count: int) -> Iterator[slice]:
    """Short enough to stay in the processor's cache, and to be stopped between."""
    for start in range(0, count, _BLOCK):
        checkpoint()
        yield slice(start, min(start + _BLOCK, count))

"""Splits text into words, with their offsets, in a few passes over an array."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from usefor._checkpoint import checkpoint
from usefor._text.folding import folded

# A word is a run of characters of one kind, except that each _SINGLE is a word. A _MARK joins what it follows.
_SEPARATOR, _LETTER, _KATAKANA, _SINGLE, _MARK, _UNSEEN = range(6)

_SYMBOLS = "+#&"  # They tell C from C++ and C#.
_JOINERS = "\u00ad\u200c\u200d\u2060\ufeff"
_APOSTROPHES = "\u02b9\u02bc"  # Letters to Unicode, but not to those who type them.
_UNSPACED_SCRIPTS = ("CJK", "IDEOGRAPHIC", "HIRAGANA", "THAI", "LAO", "KHMER", "MYANMAR")

_SHORT_AND_PLAIN = re.compile(r"""[A-Za-z0-9À-ÖØ-öø-ÿ ,.;:'"()/%?¿\n-]{0,120}""")
_PLAIN_WORD = re.compile(r"([^\W_]+)")

# Filled as characters are met: classifying all of Unicode would slow every start.
_KINDS = np.full(sys.maxunicode + 1, _UNSEEN, np.uint8)


Offsets = NDArray[np.intp]

_BLOCK = 16_000
_SHAPES = 2**16
_SPACE = np.uint32(ord(" "))


class Words(msgspec.Struct, frozen=True):
    text: str
    starts: Offsets
    ends: Offsets
    is_inside: NDArray[np.bool_] | None = None
    """For each character, whether it is part of a word. A short and plain text has no need of it."""

    @property
    def texts(self) -> list[str]:
        return _PLAIN_WORD.findall(self.text) if self.is_inside is None else self._spaced().split()

    def shaped_like(self, wanted: Iterable[str]) -> Iterator[tuple[int, int]]:
        """The spans of the words that may be among these. Length and outer letters rule out nearly all, unread."""
        is_wanted = np.zeros(_SHAPES, bool)
        for word in wanted:
            is_wanted[_shape(ord(word[0]), ord(word[-1]), len(word))] = True
        codes = code_points(self.text)
        shapes = _shape(codes.take(self.starts), codes.take(self.ends - 1), self.ends - self.starts)
        places = is_wanted.take(shapes).nonzero()[0]
        return zip(self.starts.take(places).tolist(), self.ends.take(places).tolist(), strict=True)

    def blocks(self) -> Iterator[list[str]]:
        """The words, in runs that are short enough to stay in the processor's cache."""
        spaced, start = self._spaced(), 0
        while end := spaced.find(" ", start + _BLOCK) + 1:
            yield spaced[start:end].split()
            checkpoint()
            start = end
        yield spaced[start:].split()

    def _spaced(self) -> str:
        """The words with only spaces between them. `str.split` makes strings several times faster than slicing does."""
        if self.is_inside is None:
            return " ".join(self.texts)
        spaced = np.maximum(code_points(self.text) * self.is_inside, _SPACE)
        if len(touching := (self.starts[1:] == self.ends[:-1]).nonzero()[0]):
            spaced = np.insert(spaced, self.ends.take(touching), _SPACE)
        return str(spaced.data, "utf-32-le")


def _shape(first: Any, last: Any, length: Any) -> Any:
    """Of a word, or of arrays of them."""
    return (((first << 6) + last << 3) + length) & (_SHAPES - 1)


def plain_pieces(text: str) -> list[str] | None:
    """Gaps and words in turn, if the text is short and in the usual characters. A pattern then beats arrays."""
    return _PLAIN_WORD.split(text) if _SHORT_AND_PLAIN.fullmatch(text) else None


def split_words(text: str) -> Words:
    if pieces := plain_pieces(text):
        bounds = np.fromiter(accumulate(map(len, pieces)), np.intp, len(pieces) - 1)
        return Words(text, bounds[::2], bounds[1::2])
    codes = code_points(f" {text} ")
    kinds = _KINDS.take(codes)
    if (rarest := kinds.item(kinds.argmax())) == _UNSEEN:
        for code in set(codes[kinds == _UNSEEN].tolist()):
            _KINDS[code] = _kind_of(chr(code))
        return split_words(text)
    joined = _with_marks_joined(kinds) if rarest == _MARK else kinds
    inside = joined.astype(bool)
    bounds = (inside[1:] != inside[:-1]).nonzero()[0]
    if rarest > _LETTER:
        is_cut = (joined[1:] != joined[:-1]) | (kinds[1:] == _SINGLE)
        if len(touching := (is_cut & inside[1:] & inside[:-1]).nonzero()[0]):
            bounds = np.sort(np.concatenate([bounds, touching, touching]), kind="stable")
    return Words(text, bounds[::2], bounds[1::2], inside[1:-1])


def split_each(texts: Sequence[str]) -> list[list[str]]:
    """The words of many short texts, in one pass."""
    words = split_words("\n".join(texts))
    bounds = np.searchsorted(words.starts, np.cumsum([0, *(len(text) + 1 for text in texts)])).tolist()
    all_words = words.texts
    return [all_words[start:end] for start, end in pairwise(bounds)]


def wording_of(text: str) -> str:
    """The folded words of a text: what stays the same however it is typed."""
    return " ".join(map(folded, split_words(text).texts))


def code_points(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def _with_marks_joined(kinds: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Each mark takes the kind of the character before its run of marks."""
    marks = (kinds == _MARK).nonzero()[0]
    bases = np.maximum.accumulate(np.where(kinds.take(marks - 1) == _MARK, 0, marks - 1))
    joined = kinds.copy()
    joined[marks] = kinds.take(bases)
    return joined


def _kind_of(character: str) -> int:
    category, name = unicodedata.category(character), unicodedata.name(character, "")
    if character in _SYMBOLS:
        return _SINGLE
    if category[0] == "M" or character in _JOINERS:
        return _MARK
    if category[0] not in "LN" or character in _APOSTROPHES or name.startswith("SUPERSCRIPT"):
        return _SEPARATOR
    if "KATAKANA" in name:
        return _KATAKANA
    return _SINGLE if name.startswith(_UNSPACED_SCRIPTS) else _LETTER

"""Runs of words, and how often each was a mention where it occurred."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from usefor._linking.spans import Span
from usefor._linking.stems import LONGEST_WORD
from usefor._memo import Memo
from usefor._text.folding import folded
from usefor._text.words import Offsets, split_words

MAX_PHRASE_WORDS = 8
_LONGEST_ACRONYM = 4

Run = tuple[int, int]
"""The place of a first word, and the place after the last."""

_keys = Memo[str, str](
    lambda word: word if 1 < len(word) <= _LONGEST_ACRONYM and word.isupper() else folded(word[:LONGEST_WORD]),
    capacity=100_000,
    keeps=lambda word: len(word) <= LONGEST_WORD,
)


@dataclass(frozen=True)
class Passage:
    text: str
    starts: Offsets
    ends: Offsets
    words: list[str]
    keys: list[str]
    """The words folded, except for acronyms: AS is not as."""

    @classmethod
    def of(cls, text: str) -> "Passage":
        found = split_words(text)
        words = found.texts
        return cls(text, found.starts, found.ends, words, list(map(_keys.__getitem__, words)))

    @cached_property
    def gaps(self) -> list[str]:
        """The text before each word."""
        bounds = zip([0, *self.ends.tolist()], self.starts.tolist(), strict=False)
        return [self.text[end:start] for end, start in bounds]

    def runs_at(self, spans: Collection[Span]) -> list[Run]:
        """The words that each span touches."""
        starts, ends = np.array(list(spans), np.intp).reshape(-1, 2).T
        firsts, afters = self.ends.searchsorted(starts, "right"), self.starts.searchsorted(ends)
        return list(zip(firsts.tolist(), afters.tolist(), strict=True))

    def span_of(self, run: Run) -> Span:
        return int(self.starts[run[0]]), int(self.ends[run[1] - 1])

    def phrase(self, run: Run) -> str:
        return " ".join(self.keys[run[0] : run[1]])


class PhraseFinder:
    def __init__(self, phrases: Collection[str]) -> None:
        self._is_whole: dict[str, bool] = {}
        for words in map(str.split, phrases):
            self._is_whole.update({" ".join(words[:count]): False for count in range(1, len(words))})
        self._is_whole.update(dict.fromkeys(phrases, True))

    def runs(self, passage: Passage) -> Iterator[tuple[Run, str]]:
        """Every occurrence, in the order of their starts."""
        keys, known = passage.keys, self._is_whole
        for first in [place for place, key in enumerate(keys) if key in known]:
            phrase = keys[first]
            for after in range(first + 1, len(keys) + 1):
                if known[phrase]:
                    yield (first, after), phrase
                if after == len(keys) or (phrase := f"{phrase} {keys[after]}") not in known:
                    break

"""The base of all analyzers, and the whole analysis of a language that has none of its own."""

import zlib
from collections.abc import Mapping
from enum import StrEnum, auto
from functools import cached_property
from typing import ClassVar

from usefor._memo import Memo
from usefor._text import dictionary
from usefor._text.folding import composed, folded, lowered

# Letters in their own right, which tell words apart as año from ano.
_OWN_LETTERS = {
    "es": "ñ", "gl": "ñ", "eu": "ñ", "ca": "ç", "pt": "ç", "de": "äöü", "fi": "äöå", "sv": "äöå", "et": "äöõü",
    "da": "åø", "no": "åø", "nb": "åø", "nn": "åø", "tr": "çğöşü", "pl": "ąćęłńśźż", "ro": "ăâîșț", "hu": "öőüű",
}  # fmt: skip


class Likeness(StrEnum):
    """How a word of a text stands to a word of a label."""

    SAME = auto()
    CASE = auto()
    ACCENTS = auto()
    INFLECTION = auto()
    FEMININE = auto()


class Analyzer:
    """Words are matched in two steps: a coarse `key` finds the labels they may be, and `compare` decides."""

    function_words: ClassVar[frozenset[str]] = frozenset()
    """Articles, prepositions, pronouns and auxiliaries, which alone never name a concept."""
    set_phrases: ClassVar[tuple[str, ...]] = ()
    """Connectives whose nouns have lost their meaning, as order has in "in order to"."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._likenesses = Memo(self._compare, capacity=50_000, keeps=lambda pair: len(pair[0]) < 100)

    @property
    def edition(self) -> str:
        """Names the data that an index depends on, so that one is never read with other keys or phrases."""
        return f"{zlib.crc32(' '.join(self.set_phrases).encode()):x}"

    @cached_property
    def lemmas(self) -> Mapping[str, str]:
        return dictionary.lemmas(self.language)

    def prepare(self, text: str) -> str:
        """The text as it should be split into words. The length does not change."""
        return text

    def key(self, word: str) -> str:
        """The same for all forms of a word, and perhaps for other words too."""
        return folded(word)

    def compare(self, word: str, label_word: str, *, alone: bool = True) -> Likeness | None:
        """None if they are different words. A word that is not `alone` has the rest of a label to vouch for it."""
        if word == label_word:
            return Likeness.SAME
        if word.isascii() and label_word.isascii() and word.lower() == label_word.lower():
            return Likeness.CASE
        return self._likenesses[word, label_word, alone]

    def _compare(self, pair: tuple[str, str, bool]) -> Likeness | None:
        word, label_word, alone = pair
        if not (word.isascii() and label_word.isascii()):
            word, label_word = composed(word), composed(label_word)
            if word == label_word:
                return Likeness.SAME
            lower, label_lower = lowered(word), lowered(label_word)
            if lower.casefold() == label_lower.casefold():
                return Likeness.CASE
            if folded(word) == folded(label_word) and self._only_accents_missing(lower, label_lower):
                return Likeness.ACCENTS
        return self._inflection(word, label_word, alone)

    def is_ordinary(self, word: str) -> bool:
        """Whether the word, in lower case, is in the dictionary."""
        return lowered(word) in self.function_words or lowered(word) in self.lemmas

    def may_be_adjective(self, word: str) -> bool:
        """Whether, after a noun, the word would describe that noun and name nothing: la comunicación política."""
        return False

    def describes(self, word: str, previous: str) -> bool:
        """For a word that may be an adjective: whether the word before it is a noun that it agrees with."""
        return False

    def _inflection(self, word: str, label_word: str, alone: bool) -> Likeness | None:
        return None

    def _only_accents_missing(self, word: str, label_word: str) -> bool:
        """For lower-case words that fold alike: whether they are one word, typed with more or less care."""
        for letter in _OWN_LETTERS.get(self.language, ""):
            if word.count(letter) != label_word.count(letter):
                plain = min(word, label_word, key=lambda spelling: spelling.count(letter))
                return not self.is_ordinary(plain)
        if word.isascii() or label_word.isascii():
            return True
        accents, label_accents = _accented_places(word), _accented_places(label_word)
        return accents <= label_accents or label_accents <= accents


def _accented_places(word: str) -> set[int]:
    return {place for place, letter in enumerate(word) if folded(letter) != letter.casefold()}

"""A text as the stems of its content words. Stems are known by their hashes, which no thesaurus version changes."""

import re
import struct
from collections.abc import Collection
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from usefor._arrays import Integers
from usefor._memo import Memo
from usefor._subjects.stems import Stems
from usefor._text.dictionary import stop_words
from usefor._text.folding import lowered
from usefor._text.languages import analyzer_for
from usefor._text.words import split_words

_LONGEST_WORD = 60
_LONGEST_SHORT_FORM = 9
_PIECE_LETTERS = 5
_ADDRESS = re.compile(r"(?:http|www\.)(?<!\w....)(?:s?://|(?<=\.))\S+")
# A word's code is kept as a Latin-1 string: joining strings is the fastest way from a dict to an array.
_CODE = struct.Struct("<5q")
_FIELDS = _FLAGS, _STEM, _FORM, _BEGINNING, _ENDING = range(5)
# A word's flags. A short form has capitals enough to be an abbreviation.
FUNCTION_WORD, STOP_WORD, CAPITALIZED, SHORT_FORM = 1, 2, 4, 8


@dataclass(frozen=True, slots=True)
class Terms:
    codes: Integers
    starts: Integers
    ends: Integers

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, places: Integers) -> "Terms":
        return Terms(self.codes.take(places, 0), self.starts.take(places), self.ends.take(places))

    @property
    def stems(self) -> Integers:
        return self.codes[:, _STEM]

    @property
    def forms(self) -> Integers:
        """The same for a singular and its plural, but not for words that only share a stem."""
        return self.codes[:, _FORM]

    @property
    def pieces(self) -> Integers:
        """The beginning and the end of each stem, which compounds and derived words have in common."""
        return self.codes[:, _BEGINNING : _ENDING + 1]

    @property
    def flags(self) -> Integers:
        return self.codes[:, _FLAGS]

    @property
    def pairs(self) -> Integers:
        """A hash of each term with the next."""
        forms = self.forms
        return forms[:-1] * 31 + forms[1:]


class TermCoder:
    def __init__(self, language: str, acronyms: Collection[str]) -> None:
        """`acronyms` differ from ordinary words only by their capitals, as WHO and AIDS do."""
        self._analyzer = analyzer_for(language)
        self._acronyms = frozenset(acronyms)
        self._stop_words = stop_words(language)
        self._function_words = self._analyzer.function_words or self._stop_words
        self._stems = Stems(language)
        self._codes = Memo(self._code, keeps=lambda word: len(word) <= _LONGEST_WORD)

    def terms(self, text: str) -> Terms:
        """Every word but those of web addresses."""
        if "://" in text or "www." in text:
            text = _ADDRESS.sub(lambda address: " " * len(address[0]), text)
        words = split_words(self._analyzer.prepare(text))
        codes = "".join(["".join(map(self._codes.__getitem__, block)) for block in words.blocks()]).encode("latin-1")
        return Terms(np.frombuffer(codes, "<i8").reshape(-1, len(_FIELDS)), words.starts, words.ends)

    def _code(self, word: str) -> str:
        lower, flags = lowered(word[:_LONGEST_WORD]), 0
        if word[0].isupper():
            is_short_form = 1 < len(word) <= _LONGEST_SHORT_FORM and word[:2].isupper()
            flags = CAPITALIZED | SHORT_FORM * is_short_form
        if word in self._acronyms:
            return _packed(word, word, flags)
        if flags and lower.islower():
            code = self._codes[lower]
            return chr(ord(code[0]) | flags) + code[1:]
        if lower in self._function_words:
            return _packed(f"{lower}_", f"{lower}_", FUNCTION_WORD | STOP_WORD)
        form = self._analyzer.key(lower)
        return _packed(self._stems.of(lower, form), form, STOP_WORD * (lower in self._stop_words))


def _packed(stem: str, form: str, flags: int) -> str:
    letters = stem.encode()
    forwards, backwards = crc32(letters), crc32(letters[::-1])
    beginning, ending = stem[:_PIECE_LETTERS].encode(), stem[-_PIECE_LETTERS:].encode()
    # Labels are known by sums of these. CRCs are linear and their sums would collide, but not those of their products.
    stem_hash = (forwards * backwards >> 16 & 2**30 - 1) << 32 | forwards
    return _CODE.pack(flags, stem_hash, crc32(form.encode()), crc32(beginning, 1), crc32(ending, 2)).decode("latin-1")

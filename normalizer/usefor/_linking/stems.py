"""Reduces words to stems that leave out inflection, derivation, spelling and the way a number is written."""

import re
import threading
import unicodedata
from functools import lru_cache

from usefor._memo import Memo
from usefor._text.dictionary import stop_words
from usefor._text.folding import folded
from usefor._text.languages import analyzer_for
from usefor._text.snowball import stemmer_for
from usefor._text.words import split_words

LONGEST_WORD = 60
_LONGEST_KEPT = 200

_ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi xxii".split()
# Each list counts from one; spellings of one number are joined by a slash.
_NUMBER_WORDS = {
    "en": "one/first two/second three/third four/fourth five/fifth six/sixth seven/seventh eight/eighth nine/ninth "
    "ten/tenth eleven/eleventh twelve/twelfth",
    "es": "primer/primero/primera dos/segundo/segunda tres/tercer/tercero/tercera cuatro/cuarto/cuarta cinco/quinto",
    "pt": "primeiro/primeira dois/duas/segundo/segunda tres/terceiro/terceira quatro/quarto/quarta cinco/quinto",
    "fr": "premier/premiere deux/deuxieme/second/seconde trois/troisieme quatre/quatrieme cinq/cinquieme",
    "it": "primo/prima due/secondo/seconda tre/terzo/terza quattro/quarto/quarta cinque/quinto",
    "de": "eins/erste/erster/erstes zwei/zweite/zweiter/zweites drei/dritte/dritter/drittes vier/vierte funf/funfte",
}
_GREEK = {chr(code): unicodedata.name(chr(code)).split()[-1].lower() for code in range(ord("α"), ord("ω") + 1)}
_GREEK_SPELLINGS = {"lamda": "lambda", "alfa": "alpha", "gama": "gamma", "capa": "kappa"}
# Function words that change the meaning of a term.
NEGATIONS = frozenset("no non not without sin sem sans senza sense nao ohne nicht ei".split())
# Both sides of a comparison are respelled, so it does no harm where the result is no word.
_RESPELLINGS = {
    "en": (
        (r"[ao]e(?=..)", "e"),
        (r"(?:(?<=[aeiou].)|(?<=...))our", "or"),
        (r"(?<=..[iy])s(?=e[sdr]?$|ers$|ing$|ation)", "z"),
        (r"(?<=..[tb])re(?=s?$)", "er"),
        (r"(?<=...)ogue(?=s?$)", "og"),
        (r"(?<=fen)c(?=es?$)|(?<=licen)c", "s"),
        (r"(?<=...e)ll(?=ing|ed|er|or)", "l"),
        (r"(?<=gram)me(?=s?$)", ""),
        ("sulph", "sulf"),
        ("leuc", "leuk"),
    ),
}
_ASCII_WORD = re.compile(r"[A-Za-z0-9]+|[+#&]")
_PIECES = re.compile(r"\d+|[α-ω]|[^\dα-ω]+")
_NUMBER_WITH_ENDING = re.compile(r"(\d+)(?:st|nd|rd|th|eme)|(i{2,3}|iv|vi{1,3})([abc])")


class Stems:
    """Of one language."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._analyzer = analyzer_for(language)
        self._function_words = frozenset(map(folded, self._analyzer.function_words or stop_words(language)))
        self._respellings = [(re.compile(old), new) for old, new in _RESPELLINGS.get(language, ())]
        self._any_respelling = re.compile("|".join(old.pattern for old, _ in self._respellings) or "$^")
        counted = [*enumerate(_ROMAN, 1), *enumerate(_NUMBER_WORDS.get(language, "").split(), 1)]
        self._numbers = {word: str(number) for number, words in counted for word in words.split("/")}
        self._stemmer = stemmer_for(language)
        self._stemming = threading.Lock()
        self.of_word = Memo(self.reduce, capacity=50_000)
        self._spellings = Memo(self._spelling, capacity=50_000)
        # The same labels are compared with one term after another.
        self.spelled_alike = Memo(self._spelled_alike, capacity=50_000, keeps=lambda text: len(text) <= _LONGEST_KEPT)

    def words(self, text: str) -> list[str]:
        """Folded, and without function words unless there are no others."""
        text = self._analyzer.prepare(text)
        written = _ASCII_WORD.findall(text) if text.isascii() else split_words(text).texts
        words = [folded(word[:LONGEST_WORD]) for word in written]
        return [word for word in words if not self.is_empty(word)] or words

    def of(self, text: str) -> list[str]:
        return [stem for word in self.words(text) for stem in self.of_word[word]]

    def is_empty(self, word: str) -> bool:
        """A single letter may be a code, as in vitamin A."""
        return word == "&" or (len(word) > 1 and word in self._function_words and word not in NEGATIONS)

    def reduce(self, word: str) -> tuple[str, ...]:
        """A folded word has several stems if it mixes letters and digits, so that SCA1 is SCA 1."""
        if number := _NUMBER_WITH_ENDING.fullmatch(word):
            return tuple(map(self._stem, filter(None, number.groups())))
        if self.language == "el" or (word.isascii() and word.isalpha()):
            return (self._stem(word),)
        return tuple(self._stem(_GREEK.get(piece, piece)) for piece in _PIECES.findall(word))

    def _spelled_alike(self, text: str) -> str:
        """The words with their endings, but with one spelling, and one way to write numbers and Greek letters."""
        return " ".join(map(self._spellings.__getitem__, self.words(text)))

    def _spelling(self, word: str) -> str:
        stems = self.of_word[word]
        is_plain = word.isalpha() and len(stems) == 1 and len(word) > 1 and not stems[0].isdigit()
        return self.respelled(word) if is_plain else " ".join(stems)

    def respelled(self, word: str) -> str:
        if len(word) > 4 and self._any_respelling.search(word):
            for old, new in self._respellings:
                word = old.sub(new, word)
        return word

    def _stem(self, word: str) -> str:
        word = self._numbers.get(word) or _GREEK_SPELLINGS.get(word, word)
        if len(word) < 4 or not self._stemmer:
            return word
        with self._stemming:
            return str(self._stemmer.stemWord(self.respelled(word)))


@lru_cache(maxsize=64)
def stems_for(language: str) -> Stems:
    return Stems(language)

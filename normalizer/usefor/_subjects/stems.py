"""Snowball's stems, mended where they would part a plural from its singular."""

import re
import threading

from usefor._text.folding import folded
from usefor._text.languages import analyzer_for
from usefor._text.snowball import stemmer_for
from usefor._text.suffixes import SuffixAnalyzer

_KEYS_ARE_STEMS = ("fi",)
# Their stemmers take the end of mujer for a verb's, but not that of mujeres. A second pass evens that out.
_STEMMED_TWICE = ("es", "pt", "ca")
# Plurals that only the dictionary can undo: bacteria, fungi, analyses, fishermen.
_ODD_PLURALS = {"en": re.compile(r"(?:[ai]|ae|[cs]es|men|[al]ves)$")}


class Stems:
    def __init__(self, language: str) -> None:
        self._analyzer = analyzer_for(language)
        self._stemmer = None if language in _KEYS_ARE_STEMS else stemmer_for(language)
        self._passes = 2 if language in _STEMMED_TWICE else 1
        self._odd_plural = _ODD_PLURALS.get(language)
        self._irregular = self._analyzer.irregular if isinstance(self._analyzer, SuffixAnalyzer) else {}
        self._stemming = threading.Lock()

    def of(self, word: str, key: str) -> str:
        """`word` is in lower case, and `key` is the analyzer's for it."""
        if not self._stemmer:
            return key
        if self._odd_plural and self._odd_plural.search(word):
            lemma = self._analyzer.lemmas.get(word, word)
            word = lemma if self._analyzer.key(lemma) == key else word
        # Accents go first, so that a word typed without them has the same stem.
        stem = self._irregular.get(plain := folded(word), plain)
        with self._stemming:
            for _ in range(self._passes):
                stem = self._stemmer.stemWord(stem)
        return stem or key

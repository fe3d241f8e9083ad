"""Analysis by endings, for languages whose nouns and adjectives change only in number and gender."""

import re
import zlib
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

from usefor._memo import Memo
from usefor._text.analyzer import Analyzer, Likeness
from usefor._text.dictionary import stop_words
from usefor._text.folding import folded, lowered

_INFINITIVE_ENDS = ("ar", "er", "ir", "re")


class Endings:
    """Reads `ies>y s>`: a pattern for the end of a folded word, and what replaces it."""

    def __init__(self, table: str = "") -> None:
        self._rules: dict[str, list[tuple[str, re.Pattern[str], str]]] = defaultdict(list)
        """By last letter. Only a word that has a rule's letters is worth trying its pattern on."""
        for pattern, _, ending in (rule.rpartition(">") for rule in table.split()):
            letters = pattern.rpartition(")")[2]
            self._rules[letters[-1]].append((letters, re.compile(f"{pattern}$"), ending))
        self.applied: Mapping[str, set[str]] = Memo(self._apply, capacity=20_000, keeps=lambda word: len(word) < 100)
        """What the rules make of a word."""

    def __bool__(self) -> bool:
        return bool(self._rules)

    def _apply(self, word: str) -> set[str]:
        return {
            other
            for letters, pattern, ending in self._rules.get(word[-1:], ())
            if word.endswith(letters) and pattern.search(word) and len(other := word[: -len(letters)] + ending) > 1
        }


def pairs(table: str) -> dict[str, str]:
    """Reads `mice>mouse feet>foot`."""
    return dict(pair.split(">") for pair in table.split())


class SuffixAnalyzer(Analyzer):
    """Rules propose, so that unknown words inflect too; the dictionary vetoes, so that news is not many a new."""

    variable_end: ClassVar[re.Pattern[str]]
    """All that inflection can change. What comes before it is the key."""
    plurals: ClassVar[Endings]
    feminines: ClassVar[Endings] = Endings()
    irregular: ClassVar[Mapping[str, str]] = {}
    own_meaning: ClassVar[frozenset[str]] = frozenset()
    """Plurals that do not mean several of their singular."""
    adjective_end: ClassVar[re.Pattern[str] | None] = None
    """For a language that puts adjectives after their noun."""
    before_nouns: ClassVar[tuple[str, ...]] = ()
    """The first letters of the adjectives that go before their noun instead."""

    @property
    def edition(self) -> str:
        return f"{super().edition}.{zlib.crc32(repr((self.variable_end.pattern, self.irregular)).encode()):x}"

    def key(self, word: str) -> str:
        plain = folded(word)
        plain = self.irregular.get(plain, plain)
        # Only the tail is searched, which keeps a word of a million vowels cheap.
        return plain[:-12] + self.variable_end.sub("", plain[-12:]) or plain[:1]

    def may_be_adjective(self, word: str) -> bool:
        return bool(self.adjective_end and self.adjective_end.search(folded(word)))

    def describes(self, word: str, previous: str) -> bool:
        word, previous = lowered(word), lowered(previous)
        agrees = word.endswith("s") == previous.endswith("s") or previous.endswith("is")
        return agrees and self._nouns[previous]

    @cached_property
    def _nouns(self) -> Mapping[str, bool]:
        def is_noun(word: str) -> bool:
            if word in self.function_words or word in stop_words(self.language) or word.startswith(self.before_nouns):
                return False
            lemma = self.lemmas.get(word)
            return bool(lemma) and not str(lemma).endswith(_INFINITIVE_ENDS)

        return Memo(is_noun, capacity=20_000)

    def _inflection(self, word: str, label_word: str, alone: bool) -> Likeness | None:
        word, label_word = lowered(word), lowered(label_word)
        plain, plain_label = folded(word), folded(label_word)
        if plain == plain_label:
            return None
        if self.irregular.get(plain, plain) == self.irregular.get(plain_label, plain_label):
            return Likeness.INFLECTION
        singulars = self.plurals.applied
        if (plain_label in singulars[plain] and self._is_plural_of(word, label_word, alone)) or (
            plain in singulars[plain_label] and self._is_plural_of(label_word, word, alone)
        ):
            return None if self._is_verb_form(word) else Likeness.INFLECTION
        # A feminine label is seldom about the masculine: política is not a político.
        is_feminine = self.feminines and (
            self._is_feminine_of(word, label_word) or (not alone and self._is_feminine_of(label_word, word))
        )
        return Likeness.FEMININE if is_feminine else None

    def _is_plural_of(self, plural: str, singular: str, alone: bool) -> bool:
        """Whether the dictionary lets stand what the rules propose."""
        lemma = lowered(self.lemmas.get(plural, ""))
        if lemma == plural or plural in self.own_meaning:
            return not alone and singular not in self.function_words
        if folded(lemma) == folded(singular):
            return super()._only_accents_missing(lemma, singular)
        return folded(lemma) not in self.plurals.applied[folded(plural)]

    def _is_feminine_of(self, feminine: str, masculine: str) -> bool:
        proposed = {m for f in self._numbers(feminine) for m in self.feminines.applied[f]} & self._numbers(masculine)
        # Only the dictionary can tell alumna and alumno, one word, from casa and caso, which are two.
        return bool(proposed) and folded(self.lemmas.get(feminine, "")) in proposed

    def _numbers(self, word: str) -> set[str]:
        return {folded(word), *self.plurals.applied[folded(word)]}

    def _only_accents_missing(self, word: str, label_word: str) -> bool:
        is_other_word = word[-1] != label_word[-1] and self._is_verb_form(word)
        return not is_other_word and super()._only_accents_missing(word, label_word)

    def _is_verb_form(self, word: str) -> bool:
        """A final accent makes a verb of many nouns: trabajó is not trabajo."""
        return word[-1] in "áéíóàò" and self.lemmas.get(word, "").endswith(_INFINITIVE_ENDS)

"""Decides whether words that share a label's keys really are that label, and says how they differ."""

import re

import msgspec

from usefor._matching import conditions
from usefor._matching.conditions import Condition
from usefor._matching.label_index import LabelIndex
from usefor._matching.results import MatchKind
from usefor._text.analyzer import Analyzer, Likeness
from usefor._text.folding import composed, lowered
from usefor._text.words import plain_pieces, split_words

_KINDS = {
    Likeness.CASE: MatchKind.CASE,
    Likeness.ACCENTS: MatchKind.ACCENTS,
    Likeness.INFLECTION: MatchKind.INFLECTION,
    Likeness.FEMININE: MatchKind.INFLECTION,
}

# What may stand between the words of a label in a text: spaces, one line break, a hyphen, an apostrophe, quotes.
_WORD_GAP = re.compile(r"""['’ʼ´`"“”«»]?(?:[-‐‑–−_・\u200b]?[^\S\n\u2029]*\n?[^\S\n\u2029]*)['‘’ʼ´`"“”«»]?""")
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n|\u2029")
_ALIKE_MARKS = str.maketrans("‐‑–−—’ʼ´[]（）", "-----'''()()")
_LONGEST_GAP = 100
_LONGEST_WORDLIKE_ACRONYM = 5


class Phrase(msgspec.Struct, frozen=True, gc=False):
    """Words and what stands around them; there is one more gap than there are words."""

    words: list[str]
    gaps: list[str]

    @classmethod
    def of(cls, text: str, analyzer: Analyzer) -> "Phrase":
        prepared = analyzer.prepare(text)
        if prepared.isascii() and prepared.isalnum():
            return cls([prepared], ["", ""])
        if pieces := plain_pieces(prepared):
            return cls(pieces[1::2], pieces[::2])
        words = split_words(prepared)
        bounds = zip([0, *words.ends.tolist()], [*words.starts.tolist(), len(text)], strict=True)
        return cls(words.texts, [prepared[start:end] for start, end in bounds])

    def joined(self, place: int) -> "Phrase":
        """With the word at `place` and the next one as a single word."""
        words = [*self.words[:place], "".join(self.words[place : place + 2]), *self.words[place + 2 :]]
        return Phrase(words, [*self.gaps[: place + 1], *self.gaps[place + 2 :]])


class Fit(msgspec.Struct, frozen=True, gc=False):
    kinds: set[MatchKind]
    conditions: tuple[Condition, ...]


def fit(found: Phrase, label: Phrase, index: LabelIndex) -> Fit | None:
    alone = len(label.words) == 1
    kinds = set()
    if not alone and found.gaps != label.gaps:
        for gap, label_gap in zip(found.gaps[1:-1], label.gaps[1:-1], strict=True):
            if not _gap_fits(gap, label_gap):
                return None
            if gap.strip() != label_gap.strip():
                kinds.add(MatchKind.PUNCTUATION)
    likeness = Likeness.SAME
    for word, label_word in zip(found.words, label.words, strict=True):
        if word != label_word:
            compared = _plural_acronym(word, label_word) or index.analyzer.compare(word, label_word, alone=alone)
            if compared is None:
                return None
            if (likeness := compared) in _KINDS:
                kinds.add(_KINDS[likeness])
    if alone:
        doubt = _doubt_about_word(composed(found.words[0]), composed(label.words[0]), likeness, index)
    else:
        doubt = _doubt_about_phrase(found, label, index)
    return Fit(kinds, (doubt,) if doubt else ())


def _gap_fits(gap: str, label_gap: str) -> bool:
    """Other punctuation parts words, unless the label has it too."""
    if gap == label_gap:
        return True
    if len(gap) > _LONGEST_GAP or _PARAGRAPH_BREAK.search(gap):
        return False
    marks, label_marks = (set("".join(text.translate(_ALIKE_MARKS).split())) for text in (gap, label_gap))
    return marks <= label_marks or bool(_WORD_GAP.fullmatch(gap))


def _is_acronym(word: str) -> bool:
    return not word[1:].islower() and sum(map(str.isupper, word)) > max(1, len(word) / 2 - 0.5)


def _plural_acronym(word: str, label_word: str) -> Likeness | None:
    is_plural = (word == label_word + "s" or label_word == word + "s") and _is_acronym(min(word, label_word))
    return Likeness.INFLECTION if is_plural else None


def _doubt_about_word(word: str, label: str, likeness: Likeness, index: LabelIndex) -> Condition | None:
    analyzer = index.analyzer
    lower = lowered(word)
    is_function_word = lower in analyzer.function_words or (not analyzer.function_words and lower in index.stop_words)
    if len(word) == 1 and word.isascii() and word.isalpha():
        return conditions.stands_apart if word == label and not is_function_word else conditions.is_whole_text
    if word.isdigit():
        return conditions.stands_apart
    if _is_acronym(label) and (index.case_is_telling or is_function_word or len(label) < 3):
        return _doubt_about_acronym(word, label, likeness, is_function_word, analyzer)
    if is_function_word and word.lower() != word.upper():
        # A thesaurus in lower case may hold an acronym such as "who".
        return conditions.is_whole_text
    # A common word is taken for a label spelled like it, or for its plural; but "bien" is not one of the "bienes".
    if likeness not in (Likeness.SAME, Likeness.CASE) and lower in index.stop_words and not lower.endswith("s"):
        return conditions.is_whole_text
    if likeness is Likeness.FEMININE:
        return conditions.follows_function_word
    could_be_acronym = word.isupper() and len(word) <= (4 if likeness is Likeness.INFLECTION else 3)
    if could_be_acronym and not label.isupper() and (likeness is Likeness.INFLECTION or analyzer.is_ordinary(label)):
        return conditions.is_among_capitals
    return conditions.is_no_adjective if analyzer.may_be_adjective(word) else None


def _doubt_about_acronym(
    word: str, label: str, likeness: Likeness, is_function_word: bool, analyzer: Analyzer
) -> Condition | None:
    if word == label or _plural_acronym(word, label):
        return conditions.is_not_among_capitals if is_function_word else None
    if len(label) > _LONGEST_WORDLIKE_ACRONYM and label.isupper() and analyzer.is_ordinary(label):
        return None  # A word that happens to be in capitals.
    if likeness is Likeness.INFLECTION or likeness is Likeness.FEMININE:
        return _never
    # Nothing else is spelled unesco or adn, but aids is.
    is_unmistakable = len(word) > 2 and (word.isupper() or not analyzer.is_ordinary(word))
    if is_unmistakable:
        return None
    return conditions.is_capitalized_by_choice if len(word) > 3 and word.istitle() else conditions.is_whole_text


def _doubt_about_phrase(found: Phrase, label: Phrase, index: LabelIndex) -> Condition | None:
    """A phrase must not start or end by mistaking a function word for something else: "give us dollars"."""
    function_words = index.analyzer.function_words
    is_initials = len(label.words[0]) == 1 and all(len(word) == 1 and word.isupper() for word in label.words)
    if is_initials and found.words != label.words:
        return conditions.is_whole_text
    for edge in (0, -1):
        word, label_word = found.words[edge], label.words[edge]
        if lowered(word) in function_words and not word.isupper():
            is_other_word = (
                lowered(label_word) not in function_words and lowered(word).isascii() == label_word.isascii()
            )
            is_code = label_word.isupper() and (edge == -1 or len(label_word) > 1 or label.gaps[1] == "-")
            if is_other_word or (is_code and not "".join(label.words).isupper() and "-" not in found.gaps[1]):
                return conditions.is_whole_text
    return None


def _never(text: str, start: int, end: int, analyzer: Analyzer) -> bool:
    return False

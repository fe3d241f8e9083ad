"""What a normalizer answers."""

from collections.abc import Container
from enum import StrEnum

import msgspec

from usefor._errors import InvalidInputError
from usefor._model.values import LabelKind


class MatchKind(StrEnum):
    """A way in which the words of a text differ from the label that they matched."""

    EXACT = "exact"
    CASE = "case"
    ACCENTS = "accents"
    INFLECTION = "inflection"
    PUNCTUATION = "punctuation"
    """Hyphens, spacing or dots."""
    INVERTED = "inverted"
    """The label is a heading such as "Anemia, Sickle Cell"."""
    QUALIFIER = "qualifier"
    """The label has a part in brackets that the text leaves out, or uses alone."""
    ABBREVIATION = "abbreviation"
    """The text itself defined these words as short for the label."""
    REPLACED = "replaced"
    """The label is that of a deprecated concept, which this one replaces."""
    COMPOUND = "compound"
    """The label stands for this descriptor and others together (USE+)."""
    MAPPED = "mapped"
    """The label is that of an equivalent concept in another thesaurus."""
    TYPO = "typo"
    WORD_ORDER = "word_order"
    WORD_FORM = "word_form"
    """A derived form, another spelling, or a number or a Greek letter written in another way."""
    SYNONYM = "synonym"
    """A word stands for one that takes its place in other labels, as renal does for kidney."""
    PARTIAL = "partial"
    """The text or the label has words that the other lacks."""
    COORDINATION = "coordination"
    """The label fits one part of a term such as "breast and ovarian cancer"."""
    LEARNED = "learned"
    """The training documents used these words, or like ones, for the concept."""


_INEXACT = [kind for kind in MatchKind if kind is not MatchKind.EXACT]


def in_order(kinds: Container[str]) -> tuple[MatchKind, ...]:
    """EXACT stands only alone."""
    return tuple(kind for kind in _INEXACT if kind in kinds) or (MatchKind.EXACT,)


def check_min_score(min_score: float) -> None:
    if not 0 <= min_score <= 1:
        raise InvalidInputError(f"min_score is {min_score}, and must be from 0 to 1.")


# A long document has thousands of these, and a Struct is made ten times faster than a frozen dataclass.
class Candidate(msgspec.Struct, frozen=True, gc=False, cache_hash=True):
    """A concept that a mention may mean."""

    uri: str
    pref_label: str
    matched_label: str
    score: float
    """From 0 to 1."""
    match_kinds: tuple[MatchKind, ...] = (MatchKind.EXACT,)
    label_kind: LabelKind = LabelKind.PREFERRED
    pref_label_language: str = ""
    """Differs from the language asked for when the concept has no descriptor in that one."""
    thesaurus: str = ""
    source_uri: str = ""
    """The deprecated or mapped concept whose label matched."""


class Mention(msgspec.Struct, frozen=True, gc=False):
    """Words of the text that name a concept. Offsets count code points; `end` is exclusive."""

    start: int
    end: int
    text: str
    candidates: tuple[Candidate, ...]
    """Best first."""

    @property
    def descriptors(self) -> tuple[Candidate, ...]:
        """What the mention is taken to mean: the best candidate, or all the parts of a compound or a coordination.

        Empty when a deprecated concept has several successors, among which only a person can choose.
        """
        if len(self.candidates) < 2:
            return self.candidates
        best = self.candidates[:1]
        if MatchKind.COMPOUND in best[0].match_kinds:
            return tuple(c for c in self.candidates if MatchKind.COMPOUND in c.match_kinds)
        if MatchKind.COORDINATION in best[0].match_kinds:
            return tuple(c for c in self.candidates if MatchKind.COORDINATION in c.match_kinds)
        is_split = MatchKind.REPLACED in best[0].match_kinds and best[0].source_uri == self.candidates[1].source_uri
        return () if is_split else best


class FoundConcept(msgspec.Struct, frozen=True, gc=False):
    uri: str
    pref_label: str
    count: int
    """Of the mentions that were taken to mean it."""
    pref_label_language: str = ""
    thesaurus: str = ""

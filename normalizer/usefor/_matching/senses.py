"""What a stretch of text may mean. This is worked out once for each distinct wording."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from math import prod
from operator import attrgetter

import msgspec
from msgspec.structs import replace

from usefor._matching.comparison import Phrase, fit
from usefor._matching.conditions import LONGEST_TERM, Condition, is_whole_text
from usefor._matching.label_index import COMPOUND, SET_PHRASE, LabelIndex
from usefor._matching.results import Candidate, MatchKind, in_order
from usefor._matching.variants import qualifier_of
from usefor._model.thesaurus import Thesaurus
from usefor._model.values import Concept, Label, LabelKind
from usefor._text.folding import folded

_TRUST: dict[str, float] = {
    LabelKind.ALTERNATIVE: 0.97,
    LabelKind.HIDDEN: 0.94,
    MatchKind.CASE: 0.99,
    MatchKind.PUNCTUATION: 0.98,
    MatchKind.INVERTED: 0.96,
    MatchKind.ACCENTS: 0.95,
    MatchKind.INFLECTION: 0.88,
    MatchKind.QUALIFIER: 0.88,
    MatchKind.REPLACED: 0.85,
}
# Where another label is spelled just as the text is, these differences count for much more: papá is not papa.
_TRUST_BESIDE_EXACT = {MatchKind.ACCENTS: 0.6, MatchKind.INFLECTION: 0.85}
_CONTEXT_WEIGHT = 0.25
_MAX_RANKINGS = 200
_CROWD = 10
_score, _conditions, _ending_of = map(attrgetter, ["candidate.score", "conditions", "ending"])


class Sense(msgspec.Struct, frozen=True, eq=False):
    candidate: Candidate
    concept: Concept
    thesaurus: Thesaurus
    conditions: tuple[Condition, ...] = ()
    qualifier: tuple[int, ...] = ()
    """The keys of the words in the label's brackets."""
    ending: str = ""
    """Punctuation that closes the label, and so belongs to the mention."""

    def scaled(self, factor: float) -> "Sense":
        return self.with_candidate(score=round(self.candidate.score * factor, 4))

    def with_candidate(self, **changes: object) -> "Sense":
        return replace(self, candidate=replace(self.candidate, **changes))

    def confirmed(self) -> "Sense":
        """For one place in a text, where its conditions held."""
        return replace(self, conditions=(), ending="") if self.conditions or self.ending else self


class Reading:
    """The senses of a wording, best first. A set phrase has none, and hides the matches within it."""

    __slots__ = (
        *("_rankings", "candidates", "is_ambiguous", "is_conditional", "is_deprecated", "longest_text"),
        *("neighbourhoods", "senses", "sole_condition", "speaks_for"),
    )

    def __init__(self, senses: tuple[Sense, ...], longest_text: int = sys.maxsize) -> None:
        self.senses = senses
        self.candidates = tuple([sense.candidate for sense in senses])
        self.longest_text = longest_text
        """In a longer text the wording is no hit: as, in and was count only as the whole of a query."""
        self.is_conditional = False
        self.sole_condition: Condition | None = None
        """The usual case of a conditional reading: all its senses stand or fall with one condition."""
        self.speaks_for: tuple[str, ...] = ()
        """The best concept, then its broader ones and its groups."""
        self.is_deprecated = False
        self.is_ambiguous = len(senses) > 1 and _are_rivals(*self.candidates[:2])
        """Whether the context could change which sense comes first."""
        self.neighbourhoods: list[dict[str, float]] | None = None
        """For each sense, what its neighbours are worth as evidence; filled when first needed."""
        self._rankings: dict[tuple[float, ...], Reading] = {}
        if senses:
            best = senses[0].concept
            self.speaks_for, self.is_deprecated = (best.uri, *best.broader, *best.groups), best.deprecated
        if any(map(_conditions, senses)) or any(map(_ending_of, senses)):
            self.is_conditional = True
            (conditions, ending), *others = {(sense.conditions, sense.ending) for sense in senses}
            self.sole_condition = conditions[0] if len(conditions) == 1 and not ending and not others else None
            if all(is_whole_text in sense.conditions for sense in senses):
                self.longest_text = LONGEST_TERM

    def ranked(self, supports: tuple[float, ...]) -> "Reading":
        """`supports`, from 0 to 1, say how far the context favours each sense."""
        if not (ranking := self._rankings.get(supports)):
            factors = (1 - _CONTEXT_WEIGHT * (1 - support) for support in supports)
            ranking = Reading(tuple(sorted(map(Sense.scaled, self.senses, factors), key=_score, reverse=True)))
            if len(self._rankings) < _MAX_RANKINGS:
                self._rankings[supports] = ranking
        return ranking

    @classmethod
    def of(cls, senses: Iterable[Sense]) -> "Reading":
        """Keeps the best sense of each concept; a deprecated concept only if there is no other."""
        if len(ranked := sorted(senses, key=_score, reverse=True)) < 2:
            return cls(tuple(ranked))
        best: dict[tuple[object, ...], Sense] = {}
        for sense in ranked:
            name, uri = sense.candidate.thesaurus, sense.candidate.uri
            if (name, uri, ()) not in best:
                best.setdefault((name, uri, sense.conditions), sense)
        return cls(tuple([s for s in best.values() if not s.concept.deprecated] or best.values()))


NO_READING = Reading((), longest_text=0)
_SET_PHRASE_READING = Reading(())


def _are_rivals(first: Candidate, second: Candidate) -> bool:
    return MatchKind.COMPOUND not in first.match_kinds and second.score >= first.score * (1 - _CONTEXT_WEIGHT)


@dataclass(frozen=True)
class SenseFinder:
    """Finds the senses of one thesaurus that fit some words."""

    name: str
    thesaurus: Thesaurus
    index: LabelIndex
    descriptor_language: str
    admits: Callable[[str], bool]
    usual_senses: Mapping[str, Mapping[str, float]]

    def reading(self, found: Phrase, kinds: Iterable[MatchKind] = ()) -> Reading:
        senses: list[Sense] = []
        is_set_phrase = False
        for number, place, variant, how in self.index.entries_for(found.words):
            label = self._label(number, place, variant)
            wording = Phrase.of(variant or label.text, self.index.analyzer)
            if not (fitted := fit(found, wording, self.index)):
                continue
            if number == SET_PHRASE:
                is_set_phrase |= MatchKind.INFLECTION not in fitted.kinds
                continue
            differences = frozenset((*fitted.kinds, *how, *kinds))
            qualifier = self._qualifier_keys(label) if how and MatchKind.QUALIFIER in how else ()
            ending = _ending(found, wording) if wording.gaps[-1] else ""
            for concept, source, relation in self._concepts(number, place):
                candidate = self._candidate(concept, label, differences.union(relation), source)
                senses.append(Sense(candidate, concept, self.thesaurus, fitted.conditions, qualifier, ending))
        if len(found.words) == 1 and _says_too_little(found.words[0], senses):
            senses = [replace(sense, conditions=(is_whole_text,)) for sense in senses]
        if len(senses) > 1:
            senses = self._weighted_by_usage(found, _favouring_exact_spelling(senses))
        return Reading.of(senses) if senses else _SET_PHRASE_READING if is_set_phrase else NO_READING

    def _label(self, number: int, place: int, variant: str) -> Label:
        if number == SET_PHRASE:
            return Label(variant)
        if number == COMPOUND:
            return self.thesaurus.compounds[place].label
        return self.thesaurus._concepts.numbered[number].labels[place]

    def _concepts(self, number: int, place: int) -> Iterator[tuple[Concept, str, tuple[MatchKind, ...]]]:
        """Each concept that the label leads to, the deprecated one that it came through, and how."""
        thesaurus = self.thesaurus
        how: tuple[MatchKind, ...] = (MatchKind.COMPOUND,) if number == COMPOUND else ()
        for uri in thesaurus.compounds[place].concepts if how else [thesaurus._concepts.uris[number]]:
            concept = thesaurus.concepts[uri] if how else thesaurus._concepts.numbered[number]
            if concept.deprecated and (successors := thesaurus.successors(uri)):
                for successor in filter(self.admits, successors):
                    yield thesaurus.concepts[successor], uri, (*how, MatchKind.REPLACED)
            elif self.admits(uri):
                yield concept, "", how

    def _candidate(self, concept: Concept, label: Label, differences: frozenset[str], source: str) -> Candidate:
        descriptor = concept.pref_label(self.descriptor_language)
        score, match_kinds = _appraised(label.kind, differences)
        return Candidate(
            uri=concept.uri,
            pref_label=descriptor.text,
            matched_label=label.text,
            score=score,
            match_kinds=match_kinds,
            label_kind=label.kind,
            pref_label_language=descriptor.language,
            thesaurus=self.name,
            source_uri=source,
        )

    def _qualifier_keys(self, label: Label) -> tuple[int, ...]:
        words = Phrase.of(qualifier_of(label.text)[1], self.index.analyzer).words
        return tuple(self.index.keys[w] for w in words if len(w) > 2 and w.lower() not in self.index.stop_words)

    def _weighted_by_usage(self, found: Phrase, senses: list[Sense]) -> list[Sense]:
        shares = self.usual_senses and self.usual_senses.get(" ".join(map(folded, found.words)))
        if not shares or not (greatest := max(shares.get(sense.concept.uri, 0) for sense in senses)):
            return senses
        return [sense.scaled(0.6 + 0.4 * shares.get(sense.concept.uri, 0) / greatest) for sense in senses]


@cache
def _appraised(label_kind: LabelKind, differences: frozenset[str]) -> tuple[float, tuple[MatchKind, ...]]:
    """The score, and the differences in their usual order."""
    score = round(prod(_TRUST.get(kind, 1.0) for kind in (label_kind, *sorted(differences))), 4)
    return score, in_order(differences)


def _says_too_little(word: str, senses: list[Sense]) -> bool:
    """An entry term that is a small number, or a plain word that a crowd of concepts share, is a scrap of a name."""
    if any(sense.candidate.label_kind is LabelKind.PREFERRED for sense in senses):
        return False
    is_small_number = word.isdigit() and len(word) < 3
    return is_small_number or (word.islower() and len({sense.concept.uri for sense in senses}) >= _CROWD)


def _favouring_exact_spelling(senses: list[Sense]) -> list[Sense]:
    is_exact = _TRUST_BESIDE_EXACT.keys().isdisjoint
    if not any(is_exact(sense.candidate.match_kinds) and not sense.conditions for sense in senses):
        return senses
    favoured = []
    for sense in senses:
        for kind, trust in _TRUST_BESIDE_EXACT.items():
            if kind in sense.candidate.match_kinds:
                sense = sense.scaled(trust)
        favoured.append(sense)
    return favoured


def _ending(found: Phrase, label: Phrase) -> str:
    """The bracket or the last dot of a label belongs to the mention only if the text has the earlier ones too."""
    ending, inner = label.gaps[-1].strip(), "".join(found.gaps)
    return ending if any(ending.startswith(last) and first in inner for first, last in ("()", "[]", "..")) else ""

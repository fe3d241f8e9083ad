"""Gathers the concepts of one thesaurus that a term may mean, and all that speaks for each."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz

from usefor._arrays import Integers, Ragged
from usefor._linking.alignment import Alignment, align, nearest_concepts
from usefor._linking.cues import cue_slots, traits_of
from usefor._linking.experience import Experience
from usefor._linking.features import Columns, Rivals, balance_columns, likeness_columns, standing_columns
from usefor._linking.likeness import WordMatcher
from usefor._linking.recollection import Recollection
from usefor._linking.stem_index import stem_index
from usefor._linking.stems import stems_for
from usefor._matching.restriction import admits_all
from usefor._matching.results import Candidate
from usefor._matching.scanner import Scanner
from usefor._matching.unspecified import without_typed_tail
from usefor._memo import Memo
from usefor._model.values import Concept, Label
from usefor._text.words import wording_of

SHORTLIST = 20
_MAX_TERM_WORDS = 40


@dataclass(frozen=True, slots=True)
class Term:
    text: str
    """With the abbreviations that its document defines spelled out."""
    written: str = ""
    """As it stands in the document, if that is different."""
    matched: tuple[Candidate, ...] = ()
    """What matching found for just these words, having seen their context."""


@dataclass(frozen=True)
class Evidence:
    term: Term
    wording: str
    rivals: Rivals
    aligned: Alignment
    columns: Columns
    cues: Ragged | None


class Investigator:
    def __init__(self, scanner: Scanner, experience: Experience | None = None) -> None:
        self.finder = scanner.finder
        self.experience = experience
        self.stems = stems_for(self.finder.index.analyzer.language)
        self._scanner = scanner
        self._concepts = self.finder.thesaurus._concepts
        self._index = stem_index(self.finder.thesaurus, self.stems.language)
        self._matcher = WordMatcher(self._index, self.stems, *([experience.index] if experience else []))
        self._traits = Memo[int, Integers](lambda n: traits_of(self._concepts.numbered[n], self.stems), 20_000)

    def evidence(self, term: Term, shortlist: int = SHORTLIST) -> Evidence | None:
        """None if no concept has anything in common with the term."""
        text = without_typed_tail(term.text)
        if not (words := self.stems.words(text)[:_MAX_TERM_WORDS]):
            return None
        term_words = self._matcher.term_words(words)
        exact = self._by_number(term.matched) or self._exact(term.text) or self._exact(text)
        as_written = self._exact(term.written)
        nearest = nearest_concepts(self._index, term_words, shortlist, self._admitted)
        wording = wording_of(term.text)
        recollection = Recollection(self.experience, wording, term.written, words) if self.experience else None
        recalled = recollection.concepts(self._concepts, self._admitted) if recollection else []
        numbers, replaced = self._in_use([*exact, *as_written, *nearest, *recalled])
        if not numbers:
            return None
        # A concept that takes the place of a deprecated one is judged by that one's labels.
        sources = [replaced.get(number, number) for number in numbers]
        aligned = align(self._index, term_words, np.array(sources))
        concepts = [self._concepts.numbered[number] for number in numbers]
        labels = [
            self._label(text, source, places, exact.get(number))
            for number, source, places in zip(numbers, sources, aligned.best_places.lists(), strict=True)
        ]
        rivals = Rivals(numbers, concepts, labels, exact, {n: self._concepts.uris[old] for n, old in replaced.items()})
        columns = likeness_columns(text, term_words, rivals, aligned, self.stems)
        columns |= standing_columns(rivals, aligned)
        columns["short form is a label"] = np.array([number in as_written for number in numbers]) * 1.0
        if not recollection:
            return Evidence(term, wording, rivals, aligned, columns, None)
        cues = cue_slots(self.stems.of(" ".join(words)), [self._traits[number] for number in numbers])
        columns |= recollection.columns(numbers)
        return Evidence(term, wording, rivals, aligned, columns | balance_columns(columns), cues)

    def _exact(self, text: str) -> dict[int, Candidate]:
        return self._by_number(self._scanner.candidates_for(text)) if text else {}

    def _by_number(self, candidates: Iterable[Candidate]) -> dict[int, Candidate]:
        return {self._concepts.number(c.uri): c for c in candidates if c.thesaurus == self.finder.name}

    def _in_use(self, numbers: list[int]) -> tuple[list[int], dict[int, int]]:
        """Those that may be offered; and for the successors that came in place of deprecated ones, which those were."""
        offered: dict[int, None] = {}
        replaced: dict[int, int] = {}
        for number in numbers:
            concept = self._concepts.numbered[number]
            if not concept.deprecated and self.finder.admits(concept.uri):
                offered[number] = None
            for heir in self._heirs(concept):
                if heir not in offered:
                    offered[heir], replaced[heir] = None, number
        return list(offered), replaced

    def _heirs(self, concept: Concept) -> list[int]:
        successors = self.finder.thesaurus.successors(concept.uri) if concept.deprecated else []
        return [self._concepts.number(uri) for uri in successors if self.finder.admits(uri)]

    def _label(self, text: str, number: int, places: list[int], exact: Candidate | None) -> Label:
        """Of labels with the same stems, the one that is written most like the term."""
        if exact:
            return Label(exact.matched_label, kind=exact.label_kind)
        concept = self._concepts.numbered[number]
        labels = [concept.labels[place] for place in places] or [concept.pref_label(self.stems.language)]
        if len(labels) == 1:
            return labels[0]
        return max(labels, key=lambda label: fuzz.ratio(text, label.text, processor=str.lower))

    @cached_property
    def _admitted(self) -> NDArray[np.bool_] | None:
        uris = self._concepts.uris
        return None if self.finder.admits is admits_all else np.fromiter(map(self.finder.admits, uris), bool, len(uris))

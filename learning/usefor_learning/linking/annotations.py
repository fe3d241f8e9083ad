"""A document with marked mentions, in the forms that training needs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from usefor import Thesaurus
from usefor._linking.evidence import Term
from usefor._linking.experience import heir_of
from usefor._linking.linker import terms_at
from usefor._linking.phrases import MAX_PHRASE_WORDS, Passage, PhraseFinder, Run
from usefor._linking.spans import Span
from usefor._matching.pipeline import Pipeline
from usefor._text.words import wording_of
from usefor_learning.corpus import Document, GoldMention

_LONGEST_WORDING = 200


@dataclass(frozen=True)
class Annotated:
    text: str
    mentions: tuple[GoldMention, ...]
    """With the URIs of concepts in use. One that has none left still shows what a mention looks like."""

    @cached_property
    def spans(self) -> list[Span]:
        return [(mention.start, mention.end) for mention in self.mentions]

    def senses(self) -> set[tuple[str, str]]:
        """Each wording with a concept that it means here. An abbreviation counts as written and spelled out."""
        terms, _ = terms_at(self.text, self.spans, ())
        return {
            (wording, uri)
            for term, mention in zip(terms, self.mentions, strict=True)
            for wording in _wordings(term)
            for uri in mention.uris
        }

    def opening(self, characters: int) -> "Annotated":
        return Annotated(self.text[:characters], tuple(m for m in self.mentions if m.end <= characters))


def annotated(documents: Iterable[Document], thesaurus: Thesaurus) -> Iterator[Annotated]:
    """A document with nothing marked shows which labels mislead, unless it has subjects: then nobody marked it."""

    def in_use(uris: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(heir for uri in uris if (heir := heir_of(uri, thesaurus))))

    for document in documents:
        within = [m for m in document.mentions if 0 <= m.start < m.end <= len(document.text)]
        if within or not document.subjects:
            yield Annotated(document.text, tuple(GoldMention(m.start, m.end, in_use(m.uris)) for m in within))


@dataclass(frozen=True)
class Occurrences:
    """Where a document has mentions, labels, and phrases that are mentions somewhere."""

    passage: Passage
    mentions: list[Run]
    labels: list[Run]
    phrases: list[Run]

    @classmethod
    def of(cls, document: Annotated, pipeline: Pipeline, finder: PhraseFinder) -> "Occurrences":
        passage = Passage.of(document.text)
        matched = pipeline.mentions(document.text)[0]
        labels = passage.runs_at([(mention.start, mention.end) for mention in matched])
        return cls(passage, marked_runs(document, passage), labels, [run for run, _ in finder.runs(passage)])

    def verdicts(self) -> dict[str, bool]:
        """Whether each phrase is a mention here. Inside a longer mention, it says nothing either way."""
        inside = {place for first, after in self.mentions for place in range(first, after)}
        outside = [run for run in (*self.labels, *self.phrases) if not inside.issuperset(range(*run))]
        unmarked, marked = phrases_at(outside, self.passage), phrases_at(self.mentions, self.passage)
        return dict.fromkeys(unmarked, False) | dict.fromkeys(marked, True)


def marked_runs(document: Annotated, passage: Passage) -> list[Run]:
    return [(first, after) for first, after in passage.runs_at(document.spans) if first < after]


def phrases_at(runs: Iterable[Run], passage: Passage) -> list[str]:
    return [passage.phrase(run) for run in runs if 0 < run[1] - run[0] <= MAX_PHRASE_WORDS]


def _wordings(term: Term) -> list[str]:
    return [wording for wording in map(wording_of, (term.text, term.written)) if 0 < len(wording) <= _LONGEST_WORDING]

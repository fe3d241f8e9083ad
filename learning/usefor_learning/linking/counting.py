"""The two passes over a whole corpus. What they keep is bounded, however long the corpus is."""

import random
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from heapq import heappop, heappush, nlargest
from typing import TypeVar

from usefor._checkpoint import checkpoint
from usefor._linking.phrases import Passage, PhraseFinder
from usefor._matching.pipeline import Pipeline
from usefor_learning.linking.annotations import Annotated, Occurrences, marked_runs, phrases_at

K = TypeVar("K", bound=Hashable)

MAX_WORDINGS = 100_000
SAMPLE_CHARACTERS = 4_000_000
_LONGEST_SAMPLED_TEXT = 200_000
_LEAST_SAMPLED_TEXT = 200
"""A shorter text is charged this much of the sample, which bounds the number of documents too."""


@dataclass
class Survey:
    documents: int = 0
    mentions: int = 0
    senses: Counter[tuple[str, str]] = field(default_factory=Counter)
    """Documents, by wording and concept."""
    phrases: Counter[str] = field(default_factory=Counter)
    sample: list[Annotated] = field(default_factory=list)
    """Drawn evenly from the whole corpus, in an order that is random and always the same."""


def survey(documents: Iterable[Annotated]) -> Survey:
    found, lottery = Survey(), random.Random(0)
    drawn: list[tuple[float, int, Annotated]] = []
    size = 0
    for document in documents:
        checkpoint("Counting wordings")
        found.documents += 1
        found.mentions += len(document.mentions)
        passage = Passage.of(document.text)
        _tally(found.senses, document.senses())
        _tally(found.phrases, set(phrases_at(marked_runs(document, passage), passage)))
        opening = document.opening(_LONGEST_SAMPLED_TEXT)
        heappush(drawn, (lottery.random(), found.documents, opening))
        size += _size(opening)
        while size > SAMPLE_CHARACTERS:
            size -= _size(heappop(drawn)[2])
    _prune(found.senses)
    _prune(found.phrases)
    found.sample = [document for _, _, document in sorted(drawn)]
    return found


def count_marked(
    documents: Iterable[Annotated], total: int, pipeline: Pipeline, finder: PhraseFinder
) -> dict[str, tuple[int, int]]:
    """For each label and phrase, in how many documents it was a mention, and in how many it occurred."""
    occurred: Counter[str] = Counter()
    marked: Counter[str] = Counter()
    for done, document in enumerate(documents):
        checkpoint("Finding labels that mislead", min(done / total, 1))
        verdicts = Occurrences.of(document, pipeline, finder).verdicts()
        marked.update(phrase for phrase, is_mention in verdicts.items() if is_mention)
        if _tally(occurred, verdicts.keys()):
            marked = Counter({phrase: count for phrase, count in marked.items() if phrase in occurred})
    return {phrase: (marked[phrase], count) for phrase, count in sorted(occurred.items())}


def _size(document: Annotated) -> int:
    return max(len(document.text), _LEAST_SAMPLED_TEXT)


def _tally(counts: Counter[K], keys: Iterable[K]) -> bool:
    """Whether the rarest had to go."""
    counts.update(iter(keys))
    if is_full := len(counts) > 2 * MAX_WORDINGS:
        _prune(counts)
    return is_full


def _prune(counts: Counter[K]) -> None:
    if len(counts) > MAX_WORDINGS:
        kept = nlargest(MAX_WORDINGS, counts.items(), key=lambda item: (item[1], item[0]))
        counts.clear()
        counts.update(dict(kept))

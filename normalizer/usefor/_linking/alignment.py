"""Finds the concepts whose labels share stems with a term, and lays the term beside each one's best label."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from usefor._arrays import Floats, Integers, Ragged, bounds_of, greatest, ranges
from usefor._linking.likeness import TermWord, Tie
from usefor._linking.stem_index import StemIndex

WEAK_LIKENESS = 0.3
"""A word that has no closer likeness than this counts as missing."""
_LABELS_PER_CONCEPT = 12
_MAX_LABELS_COMPARED = 2_000


def nearest_concepts(
    index: StemIndex, words: list[TermWord], count: int, admitted: NDArray[np.bool_] | None
) -> list[int]:
    """A rough ranking, by the weight that the term shares with a label. `admitted` has a flag for each concept."""
    shared = np.zeros(len(index.masses), np.float32)
    touched: list[Integers] = [np.zeros(0, np.int32)]
    for word in words:
        # A label may have several stems that are like the word. The one that is worth most is written last.
        worths = sorted((x * (word.weight + index.weights[stem]) / 2, stem) for stem, (x, _) in word.alike.items())
        postings = [index.postings[stem] for _, stem in worths]
        for (worth, _), labels, earlier in zip(worths, postings, [shared[x] for x in postings], strict=True):
            shared[labels] = earlier + worth
        touched += postings
    labels = np.concatenate(touched)
    if admitted is not None:
        labels = labels[admitted[index.concepts[labels]]]
    scores = shared[labels] / (index.masses[labels] + sum(word.weight for word in words))
    best = labels[greatest(scores, count * _LABELS_PER_CONCEPT)]
    return list(dict.fromkeys(index.concepts[best].tolist()))[:count]


@dataclass(frozen=True)
class Alignment:
    """Each array has a row for each concept. Where it has columns, they are the words of the term."""

    weights: Floats
    """Of the words."""
    best_places: Ragged
    """Of the best label, and of any as good; none if the concept has no label in the index."""
    found: Floats
    """How surely that label has each word."""
    ties: Integers
    found_anywhere: Floats
    """How surely any label of the concept has each word."""
    label_coverage: Floats
    """The share of the label's weight that the term has."""
    label_coverage_by_count: Floats
    lacking: Floats
    """How many of the label's stems the term lacks, counting less those that labels often do without."""
    lacking_numbers: Floats
    lacking_concept: Floats
    """Whether one of those stems names a concept by itself, as glaucoma does in "iris hypoplasia with glaucoma"."""
    label_counts: Integers

    @cached_property
    def term_coverage(self) -> Floats:
        return self.share(self.found)

    @cached_property
    def similarity(self) -> Floats:
        return _harmonic_mean(self.term_coverage, self.label_coverage)

    @property
    def similarity_by_count(self) -> Floats:
        """As if all words weighed the same: a common one may matter as much as a rare one."""
        return _harmonic_mean(self.found.mean(axis=1), self.label_coverage_by_count)

    def share(self, of_words: Floats | NDArray[np.bool_]) -> Floats:
        return of_words @ self.weights / self.weights.sum()  # type: ignore[no-any-return]

    def share_by(self, tie: Tie) -> Floats:
        return self.share(self.found * (self.ties == tie))


def align(index: StemIndex, words: list[TermWord], concepts: Integers) -> Alignment:
    firsts = index.concepts.searchsorted(concepts)
    counts = np.minimum(index.concepts.searchsorted(concepts, "right") - firsts, _MAX_LABELS_COMPARED)
    labels = ranges(firsts, counts)
    stems = index.labels.take(labels)
    starts = stems.bounds[:-1]
    likenesses, ties = _likenesses(words, stems.values)
    word_weights = np.array([word.weight for word in words])

    # The tie rides in the last bits of the likeness, so that one maximum finds both.
    graded = np.maximum.reduceat((likenesses * 1000).astype(int) * len(Tie) + ties, starts)
    found = graded // len(Tie) / 1000
    present = likenesses.max(axis=1)
    needed = 1 - index.paraphrases.dispensability[stems.values]
    weights = index.weights[stems.values] * np.maximum(needed, present)
    coverage = np.add.reduceat(weights * present, starts) / np.add.reduceat(weights, starts)
    is_lacking = present < WEAK_LIKENESS
    is_number = (stems.values < index.number_count) & is_lacking

    similarity = _harmonic_mean(found @ word_weights / word_weights.sum(), coverage)
    has_labels = counts > 0
    group_starts = bounds_of(counts)[:-1][has_labels]
    owners = np.repeat(np.arange(len(concepts)), counts)
    best = np.lexsort((-similarity, owners))[group_starts]

    def by_concept(rows: NDArray[Any]) -> NDArray[Any]:
        if len(rows) == len(concepts):
            return rows
        spread = np.zeros((len(concepts), *rows.shape[1:]), rows.dtype)
        spread[has_labels] = rows
        return spread

    is_best = (similarity > 0) & (similarity >= by_concept(similarity[best])[owners] - 1e-6)
    return Alignment(
        word_weights,
        Ragged.grouped(owners[is_best], index.places[labels[is_best]], len(concepts)),
        by_concept(found[best]),
        by_concept(graded[best] % len(Tie)),
        by_concept(np.maximum.reduceat(found, group_starts)),
        by_concept(coverage[best]),
        by_concept((np.add.reduceat(present, starts) / np.diff(stems.bounds))[best]),
        by_concept(np.add.reduceat(is_lacking * needed, starts)[best]),
        by_concept(np.add.reduceat(is_number * 1.0, starts)[best]),
        by_concept(np.maximum.reduceat((is_lacking & index.is_label[stems.values]) * needed, starts)[best]),
        counts,
    )


def _likenesses(words: list[TermWord], stems: Integers) -> tuple[Floats, Integers]:
    """A row for each of the stems and a column for each word."""
    known = sorted({stem for word in words for stem in word.alike})
    rows = {stem: row for row, stem in enumerate(known)}
    likenesses, ties = np.zeros((len(known) + 1, len(words))), np.zeros((len(known) + 1, len(words)), int)
    for column, word in enumerate(words):
        for stem, (likeness, tie) in word.alike.items():
            likenesses[rows[stem], column], ties[rows[stem], column] = likeness, tie
    # A stem that one word is can hardly stand for another word too.
    likenesses[(likenesses < 1) & (likenesses.max(axis=1, keepdims=True) == 1)] = 0
    keys = np.array([*known, -1])
    places = keys[:-1].searchsorted(stems)
    places[keys[places] != stems] = len(known)
    return likenesses[places], ties[places]


def _harmonic_mean(first: Floats, second: Floats) -> Floats:
    return 2 * first * second / np.maximum(first + second, 1e-9)

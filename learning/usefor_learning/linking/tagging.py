"""Fits the tagger that finds mentions in running text."""

from collections.abc import Mapping, Sequence

import numpy as np

from usefor._arrays import Floats, Integers, bounds_of
from usefor._checkpoint import checkpoint
from usefor._linking.chain import BEGINS, CONTINUES, OUTSIDE, TAGS, infer, steps_of
from usefor._linking.model import SLOT_BITS, SparseWeights, TaggerWeights
from usefor._linking.phrases import PhraseFinder
from usefor._linking.word_features import WordFeatures, sentence_bounds
from usefor._matching.pipeline import Pipeline
from usefor_learning.linking.annotations import Annotated, Occurrences
from usefor_learning.linking.descent import minimized

_ROUNDS = 80
_STIFFNESS = 1.0
_FAINTEST = 0.003


def fit_tagger(
    sample: Sequence[Annotated], marked: Mapping[str, tuple[int, int]], pipeline: Pipeline, finder: PhraseFinder
) -> TaggerWeights | None:
    """None if the sample has no words outside its mentions, as in a list of terms."""
    (scanner,) = pipeline.scanners.values()
    features = WordFeatures(scanner.finder.index)
    slots, tags, lengths = [], [], []
    for done, document in enumerate(sample):
        checkpoint("Reading the words around the mentions", done / len(sample))
        found = Occurrences.of(document, pipeline, finder)
        if OUTSIDE in (own_tags := _tags(found)):
            slots.append(_slots(found, features, marked))
            tags.append(own_tags)
            lengths.append(np.diff(sentence_bounds(found.passage)))
    return _fit(np.concatenate(slots), np.concatenate(tags), bounds_of(np.concatenate(lengths))) if slots else None


def _slots(found: Occurrences, features: WordFeatures, marked: Mapping[str, tuple[int, int]]) -> Integers:
    """A document sees only what the others say of a phrase, as a new one will."""
    verdicts = found.verdicts()

    def by_others(phrase: str) -> tuple[int, int]:
        mentions, occurrences = marked.get(phrase, (0, 0))
        return max(mentions - verdicts.get(phrase, False), 0), max(occurrences - (phrase in verdicts), 0)

    return features.slots(found.passage, found.labels, found.phrases, by_others)


def _tags(found: Occurrences) -> Integers:
    """Of mentions that overlap, the longest counts."""
    tags = np.full(len(found.passage.words), OUTSIDE)
    for first, after in sorted(found.mentions, key=lambda run: run[0] - run[1]):
        if (tags[first:after] == OUTSIDE).all():
            tags[first], tags[first + 1 : after] = BEGINS, CONTINUES
    return tags


def _fit(slots: Integers, tags: Integers, bounds: Integers) -> TaggerWeights:
    from scipy.sparse import csr_array

    # A feature that never comes near a mention, and is rare besides, teaches nothing.
    is_used = np.bincount(slots.ravel(), minlength=2**SLOT_BITS) >= 10
    is_used[slots[tags != OUTSIDE]] = True
    kept, columns = is_used[slots], is_used.cumsum(dtype=np.int32) - 1
    values = columns[slots[kept]]
    shape = (len(tags), int(is_used.sum()))
    matrix = csr_array((np.ones(len(values), np.float32), values, bounds_of(kept.sum(axis=1))), shape)
    steps, truth = steps_of(bounds), np.eye(len(TAGS))[tags]
    followers = np.concatenate([bounds[:0], *steps[1:]])
    true_transitions = truth[followers - 1].T @ truth[followers]

    def loss(parameters: Floats) -> tuple[float, Floats]:
        transitions, weights = np.split(parameters.reshape(-1, len(TAGS)), [len(TAGS)])
        scores = (matrix @ weights.astype(np.float32)).astype(float)
        inferred = infer(scores, transitions, steps)
        fit = inferred.log_total - np.vdot(scores, truth) - np.vdot(transitions, true_transitions)
        errors = (inferred.marginals - truth).astype(np.float32)
        gradient = np.append(inferred.transitions - true_transitions, matrix.T @ errors)
        return float(fit + _STIFFNESS * (parameters @ parameters) / 2), gradient + _STIFFNESS * parameters

    best = minimized(loss, np.zeros((len(TAGS) + shape[1]) * len(TAGS)), _ROUNDS, "Fitting the tagger")
    transitions, weights = np.split(best.reshape(-1, len(TAGS)), [len(TAGS)])
    by_slot = np.zeros((2**SLOT_BITS, len(TAGS)))
    by_slot[is_used] = weights * (np.abs(weights) >= _FAINTEST)
    return TaggerWeights(list(map(SparseWeights.of, by_slot.T)), transitions.tolist())

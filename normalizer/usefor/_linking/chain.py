"""A linear-chain conditional random field: how likely each tag is at each word, for many sentences at once."""

from dataclasses import dataclass

import numpy as np

from usefor._arrays import Floats, Integers

OUTSIDE, BEGINS, CONTINUES = TAGS = range(3)


@dataclass(frozen=True)
class Inference:
    marginals: Floats
    """A row for each word and a column for each tag."""
    transitions: Floats
    """The expected count of each tag following each other."""
    log_total: float
    """Of the weights of all taggings."""


def steps_of(bounds: Integers) -> list[Integers]:
    """The first words of all sentences, then the second words, and so on; the longest sentences first."""
    lengths = np.diff(bounds)
    order = (-lengths).argsort(kind="stable")
    starts, lengths = bounds[:-1][order], lengths[order]
    return [starts[: np.count_nonzero(lengths > step)] + step for step in range(lengths.max(initial=0))]


def infer(scores: Floats, transitions: Floats, steps: list[Integers]) -> Inference:
    """By the forward-backward algorithm, rescaled at each word."""
    peaks = np.maximum.reduce(list(scores.T))
    emitted, passed = np.exp(scores - peaks[:, None]), np.exp(transitions)
    forward: list[Floats] = []
    scaled: list[Floats] = []
    log_total = float(peaks.sum())
    for words in steps:
        own = emitted[words]
        reached = own * (forward[-1][: len(words)] @ passed) if forward else own
        totals = reached @ np.ones((len(TAGS), 1))
        forward.append(reached / totals)
        scaled.append(own / totals)
        log_total += float(np.log(totals).sum())

    marginals, expected = np.empty_like(emitted), np.zeros_like(passed)
    ahead = np.ones((0, len(TAGS)))
    for words, reached, own in zip(steps[::-1], forward[::-1], scaled[::-1], strict=True):
        backward = np.ones_like(reached)
        backward[: len(ahead)] = ahead @ passed.T
        expected += reached[: len(ahead)].T @ ahead
        marginals[words] = reached * backward
        ahead = own * backward
    return Inference(marginals, expected * passed, log_total)

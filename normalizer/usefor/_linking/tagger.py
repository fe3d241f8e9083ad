"""Finds mentions in running text as the training documents marked them, whether or not they are labels."""

from collections.abc import Sequence

import numpy as np

from usefor._arrays import Floats
from usefor._checkpoint import checkpoint
from usefor._linking.chain import BEGINS, CONTINUES, OUTSIDE, TAGS, infer, steps_of
from usefor._linking.model import Lessons
from usefor._linking.phrases import Passage, PhraseFinder, Run
from usefor._linking.spans import Span
from usefor._linking.word_features import WordFeatures, sentence_bounds
from usefor._matching.label_index import LabelIndex

_LEAST_INSIDE = 0.5


def misleads(mentions: int, occurrences: int) -> bool:
    """Whether a phrase was mostly no mention where it occurred."""
    return mentions < occurrences / 2


class Tagger:
    def __init__(self, lessons: Lessons, labels: LabelIndex) -> None:
        self._marked = lessons.marked
        self._phrases = PhraseFinder([phrase for phrase, (mentions, _) in lessons.marked.items() if mentions])
        self._features = WordFeatures(labels)
        self._weights = np.stack([tag.dense() for tag in lessons.tagger.by_tag], axis=1) if lessons.tagger else None
        self._transitions = np.array(lessons.tagger.transitions if lessons.tagger else [])

    def trusts(self, phrase: str) -> bool:
        return not misleads(*self._marked.get(phrase, (0, 0)))

    def known(self, passage: Passage) -> list[Run]:
        """Where phrases occur that were mentions in training."""
        return [run for run, _ in self._phrases.runs(passage)]

    def spans(self, passage: Passage, labels: Sequence[Run], known: Sequence[Run]) -> dict[Span, float]:
        """Each with the chance that it is a mention. `labels` are the runs that matching found."""
        if self._weights is None or not passage.words:
            return {}
        slots = self._features.slots(passage, labels, known, lambda phrase: self._marked.get(phrase, (0, 0)))
        checkpoint()
        scores = np.zeros((len(slots), len(TAGS)))
        for column in slots.T:
            scores += self._weights.take(column, axis=0)
        bounds = sentence_bounds(passage)
        marginals = infer(scores, self._transitions, steps_of(bounds)).marginals
        inside = 1 - marginals[:, OUTSIDE]
        return {passage.span_of(run): float(inside[slice(*run)].max()) for run in _runs(marginals)}


def _runs(marginals: Floats) -> list[Run]:
    is_inside = 1 - marginals[:, OUTSIDE] >= _LEAST_INSIDE
    goes_on = is_inside & np.append(False, is_inside[:-1]) & (marginals[:, CONTINUES] > marginals[:, BEGINS])
    firsts = (is_inside & ~goes_on).nonzero()[0]
    lasts = (is_inside & ~np.append(goes_on[1:], False)).nonzero()[0]
    return list(zip(firsts.tolist(), (lasts + 1).tolist(), strict=True))

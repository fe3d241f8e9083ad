"""From indexed documents to a subject model."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from usefor import InvalidInputError, Thesaurus
from usefor._arrays import Integers
from usefor._checkpoint import checkpoint
from usefor._subjects import habits
from usefor._subjects.associations import Associations
from usefor._subjects.experience import Experience
from usefor._subjects.lexicon import Lexicon, lexicon_of
from usefor._subjects.model import MODEL_FORMAT, SubjectModel
from usefor_learning.corpus import Document
from usefor_learning.subjects.examples import Examples
from usefor_learning.subjects.ranker import fit_ranker, tempered
from usefor_learning.subjects.ridge import learn_associations
from usefor_learning.subjects.survey import Folds, Survey, indexed, survey


# Sums come out differently over several threads, and the same corpus must give the same model.
@threadpool_limits.wrap(limits=1)  # type: ignore[untyped-decorator]
def train_subjects(thesaurus: Thesaurus, language: str, documents: Iterable[Document]) -> tuple[bytes, dict[str, Any]]:
    """The model and a summary. `documents` is read several times; its subjects are concepts of the thesaurus."""
    if not (count := sum(bool(document.subjects) for document in documents)):
        raise InvalidInputError("No document has a subject to learn from.")
    lexicon, folds = lexicon_of(thesaurus, language), Folds(count)
    surveyed = survey(documents, thesaurus, lexicon, folds)
    associations, examples = _Rounds(documents, thesaurus, lexicon, folds, surveyed).run()
    network = tempered(fit_ranker(examples.features, examples.is_subject), count)
    tallies = surveyed.tallies.sum(0)
    only_named = ((tallies[habits.IN_TEXT] > 0) & (tallies[habits.CHOSEN] == 0)).nonzero()[0]
    concepts = np.append(surveyed.subject_concepts, only_named)
    uris = [thesaurus._concepts.uris[concept] for concept in concepts.tolist()]
    model = SubjectModel(language, count, uris, tallies[:, concepts], associations, network)
    return model.to_bytes(), {"format": MODEL_FORMAT, "subject_count": len(surveyed.subject_concepts)}


@dataclass(frozen=True)
class _Rounds:
    """Learns associations without each held-out fold in turn, for the ranker's examples, and then from everything."""

    documents: Iterable[Document]
    thesaurus: Thesaurus
    lexicon: Lexicon
    folds: Folds
    surveyed: Survey

    def run(self) -> tuple[Associations, Examples]:
        examples, fold_of = Examples(), self.surveyed.folds
        for fold in self.folds.held_out:
            associations = self._learn(fold, (fold_of != fold).nonzero()[0])
            experience = self._experience_without(fold, associations)
            for document, chosen in indexed((d for d in self.documents if self.folds.of(d) == fold), self.thesaurus):
                if examples.is_full:
                    break
                checkpoint()
                examples.add(experience.candidates(document.text), chosen)
        if (last := len(self.folds.held_out)) == 1:
            # The corpus is large and little of it is left to learn, so there is no need to start again.
            return self._learn(last, (fold_of == 0).nonzero()[0], associations), examples
        return self._learn(last, np.arange(len(fold_of))), examples

    def _learn(self, round_: int, documents: Integers, earlier: Associations | None = None) -> Associations:
        return learn_associations(self.surveyed, documents, partial(self._report, round_), earlier)

    def _report(self, round_: int, done: float) -> None:
        count = len(self.folds.held_out)
        checkpoint("Learning what words imply", min((round_ + done) / (count + (count > 1)), 1))

    def _experience_without(self, fold: int, associations: Associations) -> Experience:
        tallies, concepts = np.delete(self.surveyed.tallies, fold, 0).sum(0), self.surveyed.subject_concepts
        # A subject that only this fold has must not be offered as a candidate: that would give the answer away.
        concepts = np.where(tallies[habits.CHOSEN, concepts] > 0, concepts, -1)
        return Experience.of(self.lexicon, associations, concepts, tallies, int((self.surveyed.folds != fold).sum()))

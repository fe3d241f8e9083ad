"""Joins what was learned from a corpus to the evidence of one text."""

from dataclasses import dataclass

import numpy as np

from usefor._arrays import Floats, Integers, greatest_unordered, stacked
from usefor._subjects import evidence, habits
from usefor._subjects.associations import Associations, bag_of
from usefor._subjects.evidence import Evidence, evidence_for
from usefor._subjects.lexicon import Lexicon
from usefor._subjects.ranking import untrained_log_odds

_JOINT = ("untrained", "association", "root association", "relative association", "unusual prominence", "constant")
FEATURES = (*evidence.FEATURES, *habits.HABITS, *_JOINT)
IMPLIED_CANDIDATES = 40
_USUAL_PROMINENCE = habits.HABITS.index("usual prominence")


@dataclass(frozen=True)
class Experience:
    lexicon: Lexicon
    associations: Associations
    subject_concepts: Integers
    """For each subject of `associations`, its concept in this version of the thesaurus, or -1."""
    concept_subjects: Integers
    """And the other way round."""
    habits: Floats

    @classmethod
    def of(
        cls, lexicon: Lexicon, associations: Associations, concepts: Integers, tallies: Floats, document_count: int
    ) -> "Experience":
        subjects = (concepts >= 0).nonzero()[0]
        concept_subjects = np.full(tallies.shape[1], -1)
        concept_subjects[concepts[subjects]] = subjects
        return cls(lexicon, associations, concepts, concept_subjects, habits.habits(tallies, document_count, lexicon))

    def candidates(self, text: str, implied_count: int = IMPLIED_CANDIDATES) -> Evidence:
        """With a row for each of this module's `FEATURES`."""
        terms = self.lexicon.terms(text)
        scores = self.associations.scores(bag_of(terms))
        implied = self.subject_concepts.take(greatest_unordered(scores, implied_count if len(terms) else 0))
        found = evidence_for(text, terms, self.lexicon, implied[implied >= 0])
        association = np.concatenate((scores, [0])).take(self.concept_subjects.take(found.concepts))
        positive = np.maximum(association, 0)
        its_habits = self.habits.take(found.concepts, 0).T
        joint = (
            untrained_log_odds(found) / 4,
            association,
            np.sqrt(positive),
            positive / positive.max(initial=0.2),
            found["relative count"] - its_habits[_USUAL_PROMINENCE],
            np.ones(len(positive)),
        )
        features = stacked((found.features, its_habits, *joint), len(FEATURES), np.float32)
        return Evidence(found.concepts, found.mention_counts, features)

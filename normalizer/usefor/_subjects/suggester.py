"""The subject suggester: from a document to what it is about."""

from dataclasses import dataclass

import numpy as np

from usefor._arrays import Floats
from usefor._errors import InvalidInputError
from usefor._matching.results import check_min_score
from usefor._matching.text_languages import supported
from usefor._memo import Memo
from usefor._model.language_tags import checked, primary
from usefor._model.thesaurus import Thesaurus
from usefor._subjects.evidence import Evidence, evidence_for
from usefor._subjects.experience import IMPLIED_CANDIDATES, Experience
from usefor._subjects.lexicon import lexicon_of
from usefor._subjects.network import Network
from usefor._subjects.ranking import chances, untrained_log_odds

_NO_CONCEPTS = np.zeros(0, np.intp)


@dataclass(frozen=True, slots=True)
class Subject:
    uri: str
    pref_label: str
    score: float
    """From 0 to 1."""
    mention_count: int
    """0 if the text only implies the subject."""


class SubjectSuggester:
    """Ranks what documents in one language are about. Keep one for many texts; threads may share it."""

    def __init__(self, thesaurus: Thesaurus, language: str, *, descriptor_language: str | None = None) -> None:
        self._thesaurus = thesaurus
        self.language = supported(language, [thesaurus])
        self._descriptor_language = checked(descriptor_language) or self.language
        self._lexicon = lexicon_of(thesaurus, primary(self.language))
        self._descriptors = Memo(self._descriptor, capacity=50_000)

    def suggest(self, text: str, limit: int = 10, *, min_score: float = 0) -> list[Subject]:
        """Best first; those that score less than `min_score` are left out."""
        if limit < 1:
            raise InvalidInputError(f"limit is {limit}, and must be at least 1.")
        check_min_score(min_score)
        evidence, log_odds = self._weighed(text, limit)
        best = (-log_odds).argsort(kind="stable")[:limit]
        scores = chances(log_odds.take(best).astype(float)).round(4)
        found = zip(
            evidence.concepts.take(best).tolist(),
            scores.tolist(),
            evidence.mention_counts.take(best).tolist(),
            strict=True,
        )
        return [
            Subject(*self._descriptors[concept], score, count) for concept, score, count in found if score >= min_score
        ]

    def _weighed(self, text: str, limit: int) -> tuple[Evidence, Floats]:
        evidence = evidence_for(text, self._lexicon.terms(text), self._lexicon, _NO_CONCEPTS)
        return evidence, untrained_log_odds(evidence)

    def _descriptor(self, number: int) -> tuple[str, str]:
        concept = self._thesaurus._concepts.numbered[number]
        return concept.uri, concept.pref_label(self._descriptor_language).text


class TrainedSuggester(SubjectSuggester):
    def __init__(
        self,
        thesaurus: Thesaurus,
        language: str,
        experience: Experience,
        network: Network,
        descriptor_language: str = "",
    ) -> None:
        super().__init__(thesaurus, language, descriptor_language=descriptor_language)
        self._experience = experience
        self._network = network

    def _weighed(self, text: str, limit: int) -> tuple[Evidence, Floats]:
        evidence = self._experience.candidates(text, max(limit, IMPLIED_CANDIDATES))
        return evidence, self._network.log_odds(evidence.features)

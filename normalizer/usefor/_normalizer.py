"""The normalizer: from a text to the descriptors that it mentions."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import msgspec

from usefor._errors import InvalidInputError, LimitError
from usefor._linking.model import LinkingModel
from usefor._linking.spans import MAX_TERM_CHARACTERS, checked_spans
from usefor._matching.label_index import label_index
from usefor._matching.pipeline import Pipeline
from usefor._matching.restriction import restriction
from usefor._matching.results import Candidate, check_min_score
from usefor._matching.scanner import Scanner
from usefor._matching.senses import SenseFinder
from usefor._matching.text_languages import likely_languages, supported, takes_any_language
from usefor._memo import Memo
from usefor._model.language_tags import checked, primary
from usefor._model.thesaurus import Thesaurus
from usefor._normalization import Normalization
from usefor._text import detection
from usefor._text.dictionary import stop_words
from usefor._text.languages import ANALYZERS, analyzer_for

if TYPE_CHECKING:
    from usefor._linking.linking import Linking

DEFAULT_LOOKUP_LIMIT = 10
MAX_LOOKUP_LIMIT = 200
_MOST_LANGUAGES_TRIED = 6
_CONVINCING = 0.9

UsualSenses = Mapping[str, Mapping[str, float]]
"""For a wording (see `wording_of`), the share of its uses that meant each concept."""


class Normalizer:
    """Finds the concepts that texts mention. Keep one for many texts: it remembers each word that it has analysed.

    `thesaurus` may be several, by name. `language` is that of the texts, and is detected for each if not given.
    Descriptors come in `descriptor_language`, or else in the text's. `branches` (concepts, with all beneath them)
    and `groups` narrow the thesaurus down, and `exclude` takes concepts out. With `overlapping`, a label inside a
    longer one is a mention too. With `typos`, which suits queries, so is a label with a slip or two in it.
    A `model` from `usefor train` applies to the first thesaurus, for texts in the model's language.
    """

    def __init__(
        self,
        thesaurus: Thesaurus | Mapping[str, Thesaurus],
        language: str | None = None,
        *,
        descriptor_language: str | None = None,
        branches: Iterable[str] = (),
        groups: Iterable[str] = (),
        exclude: Iterable[str] = (),
        overlapping: bool = False,
        typos: bool = False,
        model: LinkingModel | None = None,
    ) -> None:
        self._thesauri = {"": thesaurus} if isinstance(thesaurus, Thesaurus) else dict(thesaurus)
        if not self._thesauri:
            raise InvalidInputError("A normalizer needs at least one thesaurus.")
        self._language = supported(language, self._thesauri.values()) if language else ""
        self._descriptor_language = checked(descriptor_language)
        self._admits = restriction(self._thesauri.values(), branches, groups, exclude)
        self._overlapping = overlapping
        self._typos = typos
        self._models = {(next(iter(self._thesauri)), model.language): model} if model else {}
        self._usual_senses: dict[tuple[str, str], UsualSenses] = {}
        """Like the models, by thesaurus name and language. The server sets both before the first text."""
        self._pipelines = Memo(self._pipeline, capacity=64)
        self._linkings = Memo(self._linking, capacity=64)

    def normalize(
        self, text: str, *, spans: Iterable[tuple[int, int]] | None = None, min_score: float = 0
    ) -> Normalization:
        """With `spans` (start, end), each is linked as `lookup` would, and gives one mention, in the same order.

        Candidates that score under `min_score` are left out, and so is a mention that has no other and is no span.
        """
        language = self._language or self.detect_language(text)
        mentions, retired = self._pipelines[language].mentions(text)
        if spans is not None:
            marked = checked_spans(spans, text)
            mentions = self._linkings[language].at_spans(text, marked, mentions)
            wanted = set(marked)
            retired = tuple(mention for mention in retired if (mention.start, mention.end) in wanted)
        else:
            if self._typos:
                mentions = self._linkings[language].speller.mentions(text)
            if self._models:
                mentions = self._linkings[language].revised(text, mentions)
        if min_score:
            check_min_score(min_score)
            sifted = (msgspec.structs.replace(m, candidates=_at_least(min_score, m.candidates)) for m in mentions)
            mentions = tuple(mention for mention in sifted if mention.candidates or spans is not None)
        return Normalization(text, language, mentions, retired, self._thesauri)

    def lookup(
        self, term: str, *, limit: int = DEFAULT_LOOKUP_LIMIT, context: str = "", min_score: float = 0
    ) -> tuple[Candidate, ...]:
        """Ranks concepts for a term that need not equal any label. A score is the chance that the concept is meant.

        `context` is the text around the term, which may define its abbreviations and tell homographs apart.
        Concepts that have the term as a label are all given, even beyond `limit`.
        """
        return self._lookup(term, limit, context, min_score)[1]

    def _lookup(self, term: str, limit: int, context: str, min_score: float) -> tuple[str, tuple[Candidate, ...]]:
        """With the language: a term is too short to tell by, so it is the one in which a concept fits best."""
        check_min_score(min_score)
        if not 1 <= limit <= MAX_LOOKUP_LIMIT:
            raise InvalidInputError(f"limit is {limit}, and must be from 1 to {MAX_LOOKUP_LIMIT}.")
        if len(term) > MAX_TERM_CHARACTERS:
            raise LimitError(
                f"The term has {len(term):,} characters and the limit is {MAX_TERM_CHARACTERS:,}. "
                "To find the concepts in a longer text, normalize it."
            )
        languages = [self._language or self.detect_language(context or term)]
        if not self._language and not (context and self._tells_its_language(context)):
            languages += self._likely_languages[:_MOST_LANGUAGES_TRIED]
        rankings = {}
        for language in dict.fromkeys(languages):
            rankings[language] = ranking = self._linkings[language].lookup(term, context, limit)
            if sum(candidate.score for candidate in ranking[:3]) >= _CONVINCING:
                break
        else:
            language = max(rankings, key=lambda language: sum(candidate.score for candidate in rankings[language][:3]))
        return language, _at_least(min_score, rankings[language])

    def detect_language(self, text: str) -> str:
        """The likeliest of the thesaurus's languages: by function words, and for a short text by the labels in it."""
        if len(self._markers) == 1:
            return self._likely_languages[0]
        sample = detection.sample_of(text)
        votes = detection.votes_for(sample, self._markers)
        contenders = detection.contenders(votes)
        if len(contenders) > 1:
            contenders = [language for language in contenders if language in self._likely_languages] or contenders[:1]
        if len(contenders) == 1:
            return contenders[0]
        return max(contenders, key=lambda language: self._coverage(sample, language) + 2 * votes[language])

    def _tells_its_language(self, text: str) -> bool:
        return len(detection.contenders(detection.votes_for(detection.sample_of(text), self._markers))) == 1

    def _coverage(self, text: str, language: str) -> float:
        mentions, _ = self._pipelines[language].mentions(text)
        return sum(len(m.text) * max(c.score for c in m.candidates) ** 2 for m in mentions)

    @cached_property
    def _likely_languages(self) -> list[str]:
        return likely_languages(self._thesauri.values())

    @cached_property
    def _markers(self) -> dict[str, frozenset[str]]:
        languages = [*self._likely_languages, *(ANALYZERS if takes_any_language(self._thesauri.values()) else ())]
        return {language: analyzer_for(language).function_words or stop_words(language) for language in languages}

    def _pipeline(self, tag: str) -> Pipeline:
        language = primary(tag)
        scanners = {}
        for name, thesaurus in self._thesauri.items():
            if language in thesaurus.languages or takes_any_language([thesaurus]):
                usual_senses = self._usual_senses.get((name, language), {})
                index, descriptor_language = label_index(thesaurus, language), self._descriptor_language or tag
                finder = SenseFinder(name, thesaurus, index, descriptor_language, self._admits, usual_senses)
                scanners[name] = Scanner(finder)
        return Pipeline(analyzer_for(language), scanners, self._overlapping)

    def _linking(self, tag: str) -> "Linking":
        from usefor._linking.linking import Linking

        models = {name: model for (name, language), model in self._models.items() if language == primary(tag)}
        return Linking(self._pipelines[tag], models)


def _at_least(min_score: float, candidates: tuple[Candidate, ...]) -> tuple[Candidate, ...]:
    return tuple(candidate for candidate in candidates if candidate.score >= min_score)

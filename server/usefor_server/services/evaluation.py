"""Evaluate: the operations in service, measured against a corpus."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING

from usefor import ConflictError, InvalidInputError
from usefor._checkpoint import checkpoint
from usefor._matching.results import check_min_score
from usefor_learning.corpus import Document, GoldMention
from usefor_proto.v1 import training_pb2 as pb
from usefor_proto.v1.normalize_pb2 import Mention, NormalizeRequest, Span
from usefor_server.access import Role
from usefor_server.services.call import Call
from usefor_server.services.corpora import uploaded_corpus
from usefor_server.services.operations import operation
from usefor_server.services.subjects import MAX_SUBJECTS, suggester_for
from usefor_server.services.training import LINKING, SUBJECTS, Kind, learned_documents
from usefor_server.services.uploads import first_and_all
from usefor_server.shelf import Edition

if TYPE_CHECKING:
    from usefor_learning.evaluation import Evaluation

_USUAL_LIMIT = 5
_MISTAKES_OF_A_KIND = 20


@operation(Role.READER)
def evaluate(call: Call, requests: Iterable[pb.EvaluateRequest]) -> pb.EvaluateResponse:
    options, pieces = first_and_all(requests)
    if options.limit > MAX_SUBJECTS:
        raise InvalidInputError(f"limit is {options.limit}, and must be from 1 to {MAX_SUBJECTS:,}.")
    check_min_score(options.min_score)
    edition = call.edition(options.thesaurus)
    upload = uploaded_corpus(call, edition, options, pieces)
    response = pb.EvaluateResponse(version=edition.version, language=upload.language, corpus=upload.report)
    judge = _Judge(call, edition, upload.language, options)
    for kind, is_wanted, message in (
        (SUBJECTS, upload.has_subjects, response.subjects),
        (LINKING, upload.has_mentions, response.mentions),
    ):
        if is_wanted:
            # Once its unknown concepts are left out, a document may have nothing left to be measured by.
            documents = map(upload.references.resolved, filter(kind.learns_from, upload.documents))
            message.CopyFrom(judge.evaluation(kind, filter(kind.learns_from, documents), upload.report.document_count))
    return response


class _Judge:
    def __init__(self, call: Call, edition: Edition, language: str, options: pb.EvaluateRequest) -> None:
        self._call = call
        self._edition = edition
        self._language = language
        self._limit = options.limit or _USUAL_LIMIT
        self._min_score = options.min_score

    def evaluation(self, kind: Kind, documents: Iterable[Document], count: int) -> pb.Evaluation:
        from usefor_learning.evaluation import Evaluation

        entry, evaluation = self._edition.entry, Evaluation()
        seen = {hash(document.text) for document in learned_documents(self._call, entry, kind, self._language)}
        message = pb.Evaluation(trained=(kind.attachment, self._language) in entry.attachments)
        stage, judge = ("Suggesting subjects", self._subjects) if kind is SUBJECTS else ("Linking", self._mentions)
        for document in documents:
            checkpoint(stage, message.document_count / count)
            judge(document, evaluation)
            message.document_count += 1
            message.seen_document_count += hash(document.text) in seen
        message.measures.extend(pb.Measure(**asdict(measure)) for measure in evaluation.scores.measures())
        for mistake, times, document_id in evaluation.commonest(_MISTAKES_OF_A_KIND):
            message.mistakes.add(
                text=mistake.text,
                expected_uri=mistake.expected,
                expected_label=self._label(mistake.expected),
                found_uri=mistake.found,
                found_label=self._label(mistake.found),
                count=times,
                document_id=document_id[:200],
            )
        return message

    def _subjects(self, document: Document, evaluation: Evaluation) -> None:
        subjects = suggester_for(self._edition, self._language).suggest(
            document.text, limit=self._limit, min_score=self._min_score
        )
        evaluation.judge_subjects(document, [subject.uri for subject in subjects], self._limit)

    def _mentions(self, document: Document, evaluation: Evaluation) -> None:
        spans = [Span(start=mention.start, end=mention.end) for mention in document.mentions]
        linked = list(map(self._ranked, self._normalized(document.text, spans))) if spans else []
        found = (GoldMention(m.start, m.end, self._ranked(m)[:1]) for m in self._normalized(document.text, []))
        evaluation.judge_mentions(document, linked, [mention for mention in found if mention.uris])

    def _normalized(self, text: str, spans: list[Span]) -> list[Mention]:
        request = NormalizeRequest(thesaurus=self._edition.name, language=self._language, text=text, spans=spans)
        answer = self._call.invoke("Normalize", request)
        if answer.version != self._edition.version:
            raise ConflictError(f"{self._edition.name} got a new version meanwhile. Evaluate again.")
        return list(answer.mentions)

    def _ranked(self, mention: Mention) -> tuple[str, ...]:
        return tuple(candidate.uri for candidate in mention.candidates if candidate.score >= self._min_score)

    def _label(self, uri: str) -> str:
        return uri and self._edition.thesaurus.concept(uri).pref_label(self._language).text

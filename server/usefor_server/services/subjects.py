"""SuggestSubjects."""

from __future__ import annotations

from typing import TYPE_CHECKING

from usefor._matching.text_languages import supported
from usefor._model.language_tags import primary
from usefor_proto.v1 import subjects_pb2 as pb
from usefor_server.services.call import Call
from usefor_server.services.normalizers import normalizer_for
from usefor_server.services.operations import operation
from usefor_server.shelf import Edition

if TYPE_CHECKING:
    from usefor._subjects.suggester import SubjectSuggester

SUBJECT_MODEL = "subjects"
"""The kind of attachment."""
MAX_SUBJECTS = 1_000
_USUAL_LIMIT = 10


@operation()
def suggest_subjects(call: Call, request: pb.SuggestSubjectsRequest) -> pb.SuggestSubjectsResponse:
    edition, text = call.edition(request.thesaurus), call.text(request.text)
    language = request.language or normalizer_for([edition]).detect_language(text)
    suggester = suggester_for(edition, language, request.descriptor_language)
    response = pb.SuggestSubjectsResponse(
        document_id=request.document_id,
        version=edition.version,
        language=suggester.language,
        trained=(SUBJECT_MODEL, primary(language)) in edition.entry.attachments,
    )
    limit = min(request.limit or _USUAL_LIMIT, MAX_SUBJECTS)
    for subject in suggester.suggest(text, limit, min_score=request.min_score):
        response.subjects.add(
            uri=subject.uri, pref_label=subject.pref_label, score=subject.score, mention_count=subject.mention_count
        )
    return response


def suggester_for(edition: Edition, language: str, descriptor_language: str = "") -> SubjectSuggester:
    """Trained, if the edition has a model for that language. It is kept with the edition."""

    def make() -> SubjectSuggester:
        from usefor._subjects.model import SubjectModel
        from usefor._subjects.suggester import SubjectSuggester, TrainedSuggester

        thesaurus, tag = edition.thesaurus, supported(language, [edition.thesaurus])
        if not (model := edition.attachment(SUBJECT_MODEL, primary(tag), SubjectModel.from_bytes)):
            return SubjectSuggester(thesaurus, tag, descriptor_language=descriptor_language)
        experience = edition.memoized(("experience", primary(tag)), lambda: model.experience(thesaurus))
        return TrainedSuggester(thesaurus, tag, experience, model.network, descriptor_language)

    return edition.memoized(("suggester", language, descriptor_language), make)

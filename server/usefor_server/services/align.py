"""AlignThesauri"""

from __future__ import annotations

from typing import TYPE_CHECKING

from usefor import InvalidInputError
from usefor._matching.results import check_min_score
from usefor_proto.v1 import quality_pb2 as pb
from usefor_server.services.call import Call
from usefor_server.services.operations import operation
from usefor_server.services.paging import page_of
from usefor_server.services.reports import known_language, named_message, version_of, worked_out

if TYPE_CHECKING:
    from usefor._alignment.aligning import Alignment, LikelyMapping

_USUAL_MIN_SCORE = 0.5


@operation()
def align_thesauri(call: Call, request: pb.AlignThesauriRequest) -> pb.AlignThesauriResponse:
    from usefor._alignment.aligning import align

    edition = call.edition(request.thesaurus)
    if not request.target_thesaurus:
        raise InvalidInputError("The request names nothing to align with: give `target_thesaurus`.")
    target_edition = call.edition(request.target_thesaurus)
    source = version_of(call, edition, request.version)
    target = version_of(call, target_edition, request.target_version)
    language = known_language(request.language, source, target)
    alignment = worked_out(
        call,
        edition,
        ("align", source.content.file, target.content.file, language),
        lambda: align(
            call.thesaurus_at(edition, source.number), call.thesaurus_at(target_edition, target.number), language
        ),
    )
    return align_response(alignment, request, source.number, target.number)


def align_response(
    alignment: Alignment, request: pb.AlignThesauriRequest, version: int = 0, target_version: int = 0
) -> pb.AlignThesauriResponse:
    min_score = request.min_score if request.HasField("min_score") else _USUAL_MIN_SCORE
    check_min_score(min_score)
    mappings = [mapping for mapping in alignment.mappings if mapping.score >= min_score]
    # Versions only count up, so the sum changes when either does.
    page, next_page_token = page_of(mappings, request, version + target_version)
    return pb.AlignThesauriResponse(
        version=version,
        target_version=target_version,
        languages=alignment.languages,
        mapping_count=len(mappings),
        mappings=map(_mapping_message, page),
        next_page_token=next_page_token,
        document=_document(mappings, request.format) if request.format else "",
    )


def _document(mappings: list[LikelyMapping], wanted: pb.AlignmentFormat.ValueType) -> str:
    from usefor._alignment.documents import skos_document, sssom_document

    writers = {pb.ALIGNMENT_FORMAT_SKOS: skos_document, pb.ALIGNMENT_FORMAT_SSSOM: sssom_document}
    if wanted not in writers:
        raise InvalidInputError(f"format {wanted} is not one of: {', '.join(pb.AlignmentFormat.keys())}.")
    return writers[wanted](mappings)


def _mapping_message(mapping: LikelyMapping) -> pb.LikelyMapping:
    return pb.LikelyMapping(
        source=named_message(mapping.source),
        relation=mapping.relation,
        target=named_message(mapping.target),
        score=mapping.score,
        labels=[
            pb.LabelPair(language=found.language, source_label=found.source.text, target_label=found.target.text)
            for found in mapping.agreements
        ],
        shared_neighbours=mapping.shared_neighbours,
        stated=mapping.stated,
    )

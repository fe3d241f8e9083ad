"""Normalize, for one document or a stream of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from google.protobuf.internal.containers import RepeatedCompositeFieldContainer

from usefor import Candidate, DeadlineError, Mention, Normalization, UnavailableError, UseforError
from usefor._checkpoint import checkpoint
from usefor._mapping import mapped
from usefor._normalization import counted, rewritten
from usefor_proto.v1 import normalize_pb2 as pb
from usefor_proto.v1.errors_pb2 import Error
from usefor_server.services.call import Call
from usefor_server.services.conversion import candidate_fields, rdf_syntax
from usefor_server.services.normalizers import normalizer_for
from usefor_server.services.operations import operation

_NORMALIZER_OPTIONS = frozenset({"descriptor_language", "branches", "groups", "exclude", "overlapping", "typos"})
_MENTIONS_BETWEEN_CHECKPOINTS = 10_000


@operation()
def normalize(call: Call, request: pb.NormalizeRequest) -> pb.NormalizeResponse:
    # Most requests set three fields of sixteen, and asking a message for an empty list is not free.
    given = {field.name: value for field, value in request.ListFields()}
    names = [request.thesaurus]
    if "thesauri" in given:
        names = list(dict.fromkeys(filter(None, [*names, *request.thesauri]))) or names
    editions = list(map(call.edition, names))
    target = call.edition(request.target_thesaurus) if "target_thesaurus" in given else None
    text = call.text(request.text)
    options = {name: given[name] for name in _NORMALIZER_OPTIONS.intersection(given)}
    spans = [(span.start, span.end) for span in request.spans] if "spans" in given or "only_spans" in given else None
    normalizer = normalizer_for(editions, request.language, **options)
    result = normalizer.normalize(text, spans=spans, min_score=request.min_score)
    if target:
        result = mapped(result, target.thesaurus, target.name, request.descriptor_language)
        editions.append(target)
    response = _response(result, request)
    response.version = editions[0].version
    if len(editions) > 1:
        response.versions.update({edition.name: edition.version for edition in editions})
    call.app.observer.normalized(editions[0].name, len(text), len(result.mentions))
    return response


@operation()
def normalize_stream(call: Call, requests: Iterable[pb.NormalizeRequest]) -> Iterator[pb.NormalizeResponse]:
    for request in requests:
        try:
            yield call.invoke("Normalize", request)
        except (DeadlineError, UnavailableError):
            # These say nothing of the document: the caller should send it again, perhaps to another server.
            raise
        except UseforError as error:
            failure = Error(status=error.status, message=str(error))
            yield pb.NormalizeResponse(document_id=request.document_id, error=failure)


def _response(result: Normalization, request: pb.NormalizeRequest) -> pb.NormalizeResponse:
    # Not the result's cached properties, whose one lock would make short texts wait for a long one on Python 3.11.
    response = pb.NormalizeResponse(
        document_id=request.document_id,
        language=result.language,
        normalized_text=rewritten(result.text, result.mentions),
    )
    _add_mentions(response.mentions, result.mentions)
    if result.deprecated_mentions:
        _add_mentions(response.deprecated_mentions, result.deprecated_mentions)
    for found in counted(result.mentions):
        response.concepts.add(
            uri=found.uri,
            pref_label=found.pref_label,
            count=found.count,
            pref_label_language=found.pref_label_language,
            thesaurus=found.thesaurus,
        )
    if request.rdf_format:
        from usefor._skos import serialize

        response.rdf = serialize(result.to_graph(), rdf_syntax(request.rdf_format))
    return response


def _add_mentions(messages: RepeatedCompositeFieldContainer[pb.Mention], mentions: Iterable[Mention]) -> None:
    for count, mention in enumerate(mentions, 1):
        if not count % _MENTIONS_BETWEEN_CHECKPOINTS:
            checkpoint()
        message = messages.add()
        message.MergeFromString(_packed(mention.candidates))
        message.start, message.end, message.text = mention.start, mention.end, mention.text


@lru_cache(maxsize=20_000)
def _packed(candidates: tuple[Candidate, ...]) -> bytes:
    """A mention that has only these. The same ones come back again and again, and parsing is quicker than building."""
    fields: list[Any] = list(map(candidate_fields, candidates))
    return pb.Mention(candidates=fields).SerializeToString()

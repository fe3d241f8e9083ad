"""Requests from plain arguments, for both clients."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, TypedDict, TypeVar

from google.protobuf.message import Message

from usefor import InvalidInputError
from usefor._text.folding import encodable
from usefor_proto.v1.normalize_pb2 import NormalizeRequest

M = TypeVar("M", bound=Message)

Document = str | tuple[str | int, str] | NormalizeRequest
"""A text, a document's id with its text, or a whole request."""

RdfSyntax = Literal["turtle", "rdfxml", "jsonld", "ntriples"]

_BATCH_SIZE = 100


class NormalizeOptions(TypedDict, total=False):
    """The fields of NormalizeRequest."""

    language: str
    document_id: str
    spans: Sequence[tuple[int, int]] | None
    rdf_format: RdfSyntax
    descriptor_language: str
    thesauri: Sequence[str]
    branches: Sequence[str]
    groups: Sequence[str]
    exclude: Sequence[str]
    overlapping: bool
    target_thesaurus: str
    typos: bool
    min_score: float


class SubjectOptions(TypedDict, total=False):
    """The fields of SuggestSubjectsRequest."""

    language: str
    document_id: str
    descriptor_language: str
    limit: int
    min_score: float


class LookupOptions(SubjectOptions, total=False):
    """The fields of LookupRequest."""

    context: str
    branches: Sequence[str]
    groups: Sequence[str]
    exclude: Sequence[str]


class ExpandOptions(TypedDict, total=False):
    """The fields of ExpandRequest."""

    language: str
    document_id: str
    scope: Literal["exact", "hierarchical", "associative", "complete"]
    syntax: Literal["lucene", "solr", "opensearch", "elasticsearch", "fts5", "tsquery", "skos"]
    feedback: Sequence[str]
    uris: Sequence[str]
    narrower_depth: int
    broader_depth: int
    translations: Sequence[str]
    mapped_thesauri: Sequence[str]
    limit: int
    fields: Sequence[str]
    match_any: bool
    rdf_format: RdfSyntax


class ConceptOptions(TypedDict, total=False):
    """The fields of GetConceptRequest."""

    language: str
    ancestor_depth: int
    descendant_depth: int
    rdf_format: RdfSyntax


class SearchOptions(TypedDict, total=False):
    """The fields of SearchLabelsRequest, but for its paging."""

    language: str
    mode: Literal["prefix", "substring"]
    kinds: Sequence[Literal["preferred", "alternative", "hidden"]]
    include_deprecated: bool


def request_of(kind: type[M], options: Mapping[str, object], **arguments: object) -> M:
    """An option that is None is not given. One string stands for a list of one, and "turtle" for RDF_FORMAT_TURTLE."""
    request, fields = kind(), kind.DESCRIPTOR.fields_by_name
    for name, value in {**options, **arguments}.items():
        if name not in fields:
            known = ", ".join(field for field in fields if field not in arguments)
            raise InvalidInputError(f"There is no option {name!r}. They are: {known}.")
        if value is None:
            continue
        try:
            _set(request, fields[name], value)
        except (TypeError, ValueError) as error:
            raise InvalidInputError(f"`{name}` cannot be {reprlib.repr(value)}: {error}.") from None
    return request


def normalize_request(thesaurus: str, document: Document, options: Mapping[str, object]) -> NormalizeRequest:
    return _for_document(_shared_by_documents(thesaurus, options), document)


def batches(
    thesaurus: str, documents: Iterable[Document], options: NormalizeOptions
) -> Iterator[list[NormalizeRequest]]:
    """Each batch is one stream, which bounds what is held, what a timeout covers and what a retry sends again."""
    if isinstance(documents, str):
        raise InvalidInputError("normalize_many takes a list of texts. For one text, use normalize.")
    shared = _shared_by_documents(thesaurus, options)
    requests = (_for_document(shared, document) for document in documents)
    while batch := list(islice(requests, _BATCH_SIZE)):
        yield batch


def _shared_by_documents(thesaurus: str, options: Mapping[str, object]) -> NormalizeRequest:
    return request_of(
        NormalizeRequest, {"only_spans": options.get("spans") is not None, **options}, thesaurus=thesaurus
    )


def _for_document(shared: NormalizeRequest, document: Document) -> NormalizeRequest:
    request = NormalizeRequest()
    request.CopyFrom(shared)
    match document:
        case str():
            request.text = encodable(document)
        case (str() | int() as document_id, str(text)):
            request.document_id, request.text = encodable(str(document_id)), encodable(text)
        case NormalizeRequest():
            for field, _ in document.ListFields():
                request.ClearField(field.name)  # type: ignore[arg-type]  # Or lists would be joined.
            request.MergeFrom(document)
        case _:
            raise InvalidInputError(
                f"A text is a string, not this {type(document).__name__}. "
                "normalize_many also takes pairs of (id, text), and NormalizeRequests."
            )
    return request


def _set(request: Message, field: Any, value: Any) -> None:
    if not field.is_repeated:
        setattr(request, field.name, _plain(field, value))
    elif field.name == "spans":
        for start, end in value:
            getattr(request, field.name).add(start=start, end=end)
    else:
        getattr(request, field.name).extend([_plain(field, x) for x in ([value] if isinstance(value, str) else value)])


def _plain(field: Any, value: object) -> object:
    if not isinstance(value, str):
        return value
    if not field.enum_type:
        return encodable(value)
    unspecified, *others = field.enum_type.values
    prefix = unspecified.name.removesuffix("UNSPECIFIED")
    numbers = {other.name.removeprefix(prefix).lower(): other.number for other in others}
    if value and value not in numbers:
        raise ValueError(f"it is one of {', '.join(numbers)}")
    return numbers.get(value, unspecified.number)

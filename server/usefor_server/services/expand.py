"""Expand: a query widened with the terms of its concepts."""

from collections.abc import Callable, Iterator

from usefor import InvalidInputError
from usefor._expansion import Expander, Expansion, TermGroup
from usefor._expansion.expander import DEFAULT_LIMIT
from usefor_proto.v1 import expand_pb2 as pb
from usefor_server.json_mapping import short_name
from usefor_server.services.call import Call
from usefor_server.services.conversion import rdf_syntax
from usefor_server.services.normalizers import normalizer_for
from usefor_server.services.operations import operation

_WITH_FIELDS = (pb.SYNTAX_OPENSEARCH, pb.SYNTAX_ELASTICSEARCH)
_UNWEIGHTED = (pb.SYNTAX_FTS5, pb.SYNTAX_TSQUERY)


def _skos(expansion: Expansion, request: pb.ExpandRequest) -> str:
    from usefor._skos import serialize

    return serialize(expansion.to_graph(), rdf_syntax(request.rdf_format) if request.rdf_format else "turtle")


_RENDERINGS: dict[int, Callable[[Expansion, pb.ExpandRequest], str]] = {
    **dict.fromkeys([pb.SYNTAX_UNSPECIFIED, pb.SYNTAX_LUCENE, pb.SYNTAX_SOLR], lambda x, _: x.to_lucene()),
    **dict.fromkeys(_WITH_FIELDS, lambda x, asked: x.to_opensearch(asked.fields)),
    pb.SYNTAX_FTS5: lambda x, asked: x.to_fts5(match_any=asked.match_any),
    pb.SYNTAX_TSQUERY: lambda x, asked: x.to_tsquery(match_any=asked.match_any),
    pb.SYNTAX_SKOS: _skos,
}


@operation()
def expand(call: Call, request: pb.ExpandRequest) -> pb.ExpandResponse:
    for name, value, enum in (("scope", request.scope, pb.Scope), ("syntax", request.syntax, pb.Syntax)):
        if value not in enum.values():
            raise InvalidInputError(f"{name} {value} is not one of: {', '.join(enum.keys())}.")
    edition = call.edition(request.thesaurus)
    others = [call.edition(name) for name in request.mapped_thesauri]
    if not others and request.scope == pb.SCOPE_COMPLETE:
        others = call.editions()
    mapped = {other.name: (edition if other.name == edition.name else other).thesaurus for other in others}
    expansion = Expander(normalizer_for([edition], request.language), mapped=mapped).expand(
        call.text(request.text),
        uris=request.uris,
        scope=short_name(pb.Scope.DESCRIPTOR, request.scope) if request.scope else None,
        narrower_depth=request.narrower_depth if request.HasField("narrower_depth") else None,
        broader_depth=request.broader_depth if request.HasField("broader_depth") else None,
        translations=request.translations,
        feedback=map(call.text, request.feedback),
        limit=request.limit or DEFAULT_LIMIT,
    )
    return pb.ExpandResponse(
        query=_RENDERINGS[request.syntax](expansion, request),
        groups=map(_group_message, expansion.groups),
        truncated=expansion.truncated,
        warnings=_warnings(expansion, request),
        version=edition.version,
        language=expansion.language,
        document_id=request.document_id,
    )


def _group_message(group: TermGroup) -> pb.TermGroup:
    message = pb.TermGroup(text=group.text)
    for term in group.terms:
        message.terms.add(
            text=term.text,
            uri=term.uri,
            relation=f"TERM_RELATION_{term.relation.name}",
            weight=term.weight,
            language=term.language,
            thesaurus=term.thesaurus,
        )
    return message


def _warnings(expansion: Expansion, request: pb.ExpandRequest) -> Iterator[str]:
    if expansion.truncated:
        yield (
            "The expansion was truncated: the lightest terms are left out. "
            "Ask for less depth, or raise the limit, up to 1,000 terms."
        )
    if request.feedback and request.syntax in _UNWEIGHTED:
        yield "This syntax has no weights, so the terms from the feedback are in the groups but not in the query."
    if request.match_any and request.syntax not in _UNWEIGHTED:
        yield "match_any (--any) is ignored: only the fts5 and tsquery syntaxes need a term of every group."
    if request.fields and request.syntax not in _WITH_FIELDS:
        yield "The fields are ignored: only the opensearch syntax names them."

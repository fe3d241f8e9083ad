"""A concept's page."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from starlette.responses import Response

from usefor import NotFoundError
from usefor._export import writer_named
from usefor_server.web.resources import in_language, relation_names, resource_at
from usefor_server.web.routing import page
from usefor_server.web.sentences import Narrator
from usefor_server.web.visit import Visit

_MAX_PATHS = 6
_SYNTAXES = {"turtle": "Turtle", "rdfxml": "RDF/XML", "jsonld": "JSON-LD"}


@page("/t/{thesaurus}/concept")
def concept(visit: Visit) -> Response:
    uri = visit.value("uri")
    kind, _ = resource_at(visit, uri)
    if kind != "concept":
        return visit.redirect(visit.url("/group", uri=uri) if kind == "group" else visit.url())
    found = visit.call("GetConcept", uri=uri, language=visit.terms, ancestor_depth=-1)
    return visit.render(
        "concept.html",
        concept=found.concept,
        paths=list(islice(_paths(found), _MAX_PATHS)),
        relation_names=relation_names(visit) if found.concept.relations else {},
        in_basket=visit.can("user") and any(x.uri == uri for x in visit.call("GetBasket").concepts),
        syntaxes=_SYNTAXES,
        in_language=in_language,
        narrator=Narrator(visit),
        **_for_the_team(visit, uri) if visit.can("reader") else {},
    )


@page("/t/{thesaurus}/concept/skos")
def concept_as_skos(visit: Visit) -> Response:
    if (syntax := visit.value("format", "turtle")) not in _SYNTAXES:
        raise NotFoundError("")
    found = visit.call("GetConcept", uri=visit.value("uri"), rdf_format=f"RDF_FORMAT_{syntax.upper()}")
    writer = writer_named(syntax)
    return visit.download(found.rdf.encode(), writer.media_type, f"concept{writer.suffix}")


def _for_the_team(visit: Visit, uri: str) -> dict[str, Any]:
    undecided = ["PROPOSAL_STATUS_OPEN", "PROPOSAL_STATUS_DEFERRED"]
    return {
        "proposals": visit.call("ListProposals", uri=uri, statuses=undecided, page_size=5).proposals,
        "history": visit.call("ListHistory", uri=uri, page_size=6),
    }


def _paths(found: Any) -> Iterator[list[Any]]:
    """Each way down from a top concept to its broader ones. A cycle ends a path."""
    ancestors = {relative.concept.uri: relative for relative in found.ancestors}
    pending = [[other.uri] for other in reversed(found.concept.broader) if other.uri in ancestors]
    while pending:
        path = pending.pop()
        above = [uri for uri in ancestors[path[0]].broader if uri in ancestors and uri not in path]
        pending += [[uri, *path] for uri in reversed(above)]
        if not above:
            yield [ancestors[uri].concept for uri in path]

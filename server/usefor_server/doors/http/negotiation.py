"""Content negotiation and entity tags."""

import hashlib
import re
from collections.abc import Callable, Iterable

from starlette.responses import Response

from usefor_proto.v1 import concepts_pb2
from usefor_server.doors.http.adapter import HttpError, Question

HTML = "text/html"
RDF_FORMATS = {
    "text/turtle": concepts_pb2.RDF_FORMAT_TURTLE,
    "application/rdf+xml": concepts_pb2.RDF_FORMAT_RDFXML,
    "application/ld+json": concepts_pb2.RDF_FORMAT_JSONLD,
    "application/n-triples": concepts_pb2.RDF_FORMAT_NTRIPLES,
    "application/json": concepts_pb2.RDF_FORMAT_JSONLD,
    "application/xml": concepts_pb2.RDF_FORMAT_RDFXML,
}
_SHORT_NAMES = {
    "html": HTML,
    "turtle": "text/turtle",
    "rdfxml": "application/rdf+xml",
    "jsonld": "application/ld+json",
    "ntriples": "application/n-triples",
    "json": "application/json",
    "xml": "application/xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
_QUALITY = re.compile(r";\s*q=([01](?:\.[0-9]*)?|\.[0-9]+)")


def wishes(question: Question) -> str:
    """The Accept header, unless the parameter `format` overrules it. A + in a URL arrives as a space."""
    if named := question.parameters.get("format", "").replace(" ", "+"):
        return _SHORT_NAMES.get(named.lower(), named)
    return question.request.headers.get("accept", "").strip() or "*/*"


def preferred(accept: str, offers: Iterable[str]) -> str | None:
    """By quality, then by how exactly it was named, then in the order of the offers."""
    qualities = {
        item.partition(";")[0].strip(): float(found[1]) if (found := _QUALITY.search(item)) else 1
        for item in accept.lower().split(",")
    }

    def rank(offer: str) -> tuple[float, int]:
        ranges = (offer, offer.partition("/")[0] + "/*", "*/*")
        return next(((qualities[name], -n) for n, name in enumerate(ranges) if name in qualities), (0, 0))

    best = max(offers, key=rank)
    return best if rank(best)[0] else None


def negotiated(question: Question, offers: Iterable[str]) -> str:
    offers = list(offers)
    if not (best := preferred(wishes(question), offers)):
        raise not_acceptable(offers)
    return best


def not_acceptable(offers: Iterable[str]) -> HttpError:
    return HttpError(406, f"The answer can be given as: {', '.join(offers)}. Name one in the Accept header.")


def tagged(question: Question, version: int, identity: bytes, media_type: str, body: Callable[[], bytes]) -> Response:
    """With an ETag, or 304. Call it only once an RPC has shown that the caller may see the thing."""
    tag = f'"{version}-{hashlib.sha256(media_type.encode() + identity).hexdigest()[:20]}"'
    known = {item.strip().removeprefix("W/") for item in question.request.headers.get("if-none-match", "").split(",")}
    headers = {"ETag": tag, "Vary": "Accept"}
    if known & {tag, "*"}:
        return Response(status_code=304, headers=headers)
    return Response(body(), headers=headers, media_type=media_type)

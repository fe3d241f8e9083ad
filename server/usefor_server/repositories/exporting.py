"""A repository as a file, with its subjects as URIs. Each format can be imported again."""

import codecs
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import islice
from xml.sax.saxutils import escape, quoteattr

import msgspec
import pyoxigraph as ox

from usefor import InvalidInputError
from usefor._export.safe_csv import safe_csv
from usefor._model.vocabulary import RDF
from usefor_server.repositories.dublin_core import DC, DCTERMS, ELEMENTS, TERMS
from usefor_server.repositories.indexing import text_of
from usefor_server.repositories.readers.headers import VALUE_SEPARATOR, header_of
from usefor_server.repositories.readers.rdf import record_iri
from usefor_server.repositories.record import Origin, Record, Value
from usefor_server.repositories.store import RecordStore

_AT_ONCE = 500
_NAMESPACES = {"dc": DC, "dcterms": DCTERMS}
_DECLARATIONS = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in _NAMESPACES.items())
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_OAI = "http://www.openarchives.org/OAI/2.0/"


@dataclass(frozen=True)
class Export:
    store: RecordStore
    confirmed_only: bool = False
    """Leaves out the other subjects."""

    def records(self) -> Iterator[Record]:
        for record in self.store.records():
            subjects = (s for s in record.subjects if s.origin is Origin.CONFIRMED or not self.confirmed_only)
            yield replace(record, subjects=tuple(subjects))

    def resources(self, record: Record) -> Iterator[tuple[str, str]]:
        """Its subjects and its links, each as a term of dcterms and an IRI."""
        yield from (("subject", subject.uri) for subject in record.subjects)
        yield from ((link.relation, record_iri(link.identifier)) for link in self.store.links(record.identifier))


@dataclass(frozen=True)
class Writer:
    write: Callable[[Export], Iterable[bytes]]
    media_type: str
    suffix: str


def corpus_line(record: Record, language: str) -> bytes:
    subjects = [{"uri": subject.uri} for subject in record.subjects]
    fields = {"document_id": record.identifier, "text": text_of(record, language), "subjects": subjects}
    return msgspec.json.encode(fields) + b"\n"


def _corpus(export: Export) -> Iterator[bytes]:
    records = (record for record in export.records() if record.subjects or not export.confirmed_only)
    return (corpus_line(record, export.store.repository.language) for record in records)


def _property(value: Value) -> tuple[str, str]:
    """Its prefix and name. A qualifier that Dublin Core does not have is left out."""
    is_term = value.qualifier and TERMS.get(value.qualifier.lower()) == (value.element, value.qualifier)
    return ("dcterms", value.qualifier) if is_term else ("dc", value.element)


def _triples(export: Export, record: Record) -> Iterator[ox.Triple]:
    own = ox.NamedNode(record_iri(record.identifier))
    for value in record.values:
        prefix, name = _property(value)
        try:
            literal = ox.Literal(value.text, language=value.language or None)
        except ValueError:
            literal = ox.Literal(value.text)
        yield ox.Triple(own, ox.NamedNode(_NAMESPACES[prefix] + name), literal)
    for name, iri in export.resources(record):
        try:
            yield ox.Triple(own, ox.NamedNode(DCTERMS + name), ox.NamedNode(iri))
        except ValueError:  # Thesauri with sloppy IRIs are read, but such an IRI cannot be written.
            yield ox.Triple(own, ox.NamedNode(DCTERMS + name), ox.Literal(iri))


def _turtle(export: Export) -> Iterator[bytes]:
    """Turtle documents can be joined, so each batch is one."""
    records = export.records()
    while batch := list(islice(records, _AT_ONCE)):
        triples = (triple for record in batch for triple in _triples(export, record))
        yield ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=_NAMESPACES) or b""


def _element(name: str, text: str, language: str = "") -> str:
    return f"  <{name}{language and f' xml:lang={quoteattr(language)}'}>{escape(text)}</{name}>\n"


def _rdf_xml(export: Export) -> Iterator[bytes]:
    yield f'{_XML}<rdf:RDF xmlns:rdf="{RDF}" {_DECLARATIONS}>\n'.encode()
    for record in export.records():
        lines = [_element(":".join(_property(value)), value.text, value.language) for value in record.values]
        lines += [f"  <dcterms:{name} rdf:resource={quoteattr(iri)}/>\n" for name, iri in export.resources(record)]
        about = quoteattr(record_iri(record.identifier))
        yield f"<rdf:Description rdf:about={about}>\n{''.join(lines)}</rdf:Description>\n".encode()
    yield b"</rdf:RDF>\n"


def _oai(export: Export) -> Iterator[bytes]:
    """oai_dc has the fifteen elements only, so the URIs go in dc:subject and dc:relation."""
    now = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}Z"
    yield (
        f'{_XML}<OAI-PMH xmlns="{_OAI}" xmlns:oai_dc="{_OAI}oai_dc/" {_DECLARATIONS}>\n'
        f'<responseDate>{now}</responseDate><request verb="ListRecords" metadataPrefix="oai_dc"/><ListRecords>\n'
    ).encode()
    for record in export.records():
        header = [("identifier", record.identifier), ("datestamp", record.datestamp or now[:10])]
        header += [("setSpec", spec) for spec in record.sets]
        values = [_element(f"dc:{v.element}", v.text, v.language) for v in _with_resources(export, record)]
        yield (
            f"<record><header>\n{''.join(_element(*part) for part in header)}</header>"
            f"<metadata><oai_dc:dc>\n{''.join(values)}</oai_dc:dc></metadata></record>\n"
        ).encode()
    yield b"</ListRecords></OAI-PMH>\n"


def _with_resources(export: Export, record: Record) -> Iterable[Value]:
    terms = ((TERMS[name.lower()], iri) for name, iri in export.resources(record))
    return dict.fromkeys([*record.values, *(Value(element, iri, "", qualifier) for (element, qualifier), iri in terms)])


def _csv(export: Export) -> Iterator[bytes]:
    def cells(record: Record) -> dict[str, list[str]]:
        by_header = defaultdict(list, {"dcterms:subject": [subject.uri for subject in record.subjects]})
        for value in _with_resources(export, replace(record, subjects=())):
            by_header[header_of(value)].append(value.text)
        return by_header

    def place(header: str) -> tuple[int, str]:
        return next((n for n, name in enumerate(ELEMENTS) if header.startswith(f"dc.{name}")), len(ELEMENTS)), header

    headers = sorted({"dc.title", *(header for record in export.records() for header in cells(record))}, key=place)
    yield safe_csv([["id", *headers]])
    for record in export.records():
        row = cells(record)
        line = safe_csv([[record.identifier, *(VALUE_SEPARATOR.join(row[header]) for header in headers)]])
        yield line.removeprefix(codecs.BOM_UTF8)


WRITERS = {
    "turtle": Writer(_turtle, "text/turtle", ".ttl"),
    "rdfxml": Writer(_rdf_xml, "application/rdf+xml", ".rdf"),
    "oai": Writer(_oai, "application/xml", ".xml"),
    "csv": Writer(_csv, "text/csv", ".csv"),
    "corpus": Writer(_corpus, "application/jsonl", ".jsonl"),
}


def checked_format(name: str, formats: Collection[str]) -> str:
    if name not in formats:
        raise InvalidInputError(f"There is no format named {name[:40]!r}. The formats are: {', '.join(formats)}.")
    return name

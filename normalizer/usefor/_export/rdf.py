"""The RDF syntaxes. Those that have no named graphs hold the statements of all graphs as one."""

import re
from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from usefor._checkpoint import checkpoint
from usefor._errors import InvalidInputError
from usefor._export.rdf_xml import rdf_xml
from usefor._export.writer import Export
from usefor._formats.spelling import STATED_STRING
from usefor._model.statements import Statements, is_absolute_iri, parse_lines
from usefor._model.vocabulary import PREFIXES, RDF, SKOS, XSD

_FIRST_PROPERTIES = (RDF + "type", SKOS + "prefLabel", SKOS + "altLabel", SKOS + "hiddenLabel", SKOS + "notation")
_RANKS = {f"<{name}>".encode(): rank for rank, name in enumerate(_FIRST_PROPERTIES)}
_GRAPH = re.compile(rb'^(\S+ \S+ (?:".*"\S*|[^\s"]+)) (?:<[^\s"]*>|_:[^\s"]+) \.$', re.MULTILINE)
_TAG = re.compile(rb'"@([a-z0-9-]+) ')
_UNTYPED = re.compile(rb'^(\S+ <\S+> ".*")(?= [^"\n]*$)', re.MULTILINE)
_TAGGED_IN_TURTLE = re.compile(rb'("(?:[^"\\]|\\.)*+"@?)((?<=@)[a-z0-9-]+|)')
_TAGGED_IN_XML = re.compile(rb'(<[^<>\s]+ xml:lang=")([a-z0-9-]+)')
_TAGGED_IN_JSON = re.compile(rb'("@language":")([a-z0-9-]+)')


def write_nquads(export: Export) -> bytes:
    return _as_spelled(_marked(export.statements.nquads(), export), _TAGGED_IN_TURTLE, export)


def write_ntriples(export: Export) -> bytes:
    return _as_spelled(_marked(merged_graphs(export.statements), export), _TAGGED_IN_TURTLE, export)


def write_turtle(export: Export) -> bytes:
    nquads = _marked(merged_graphs(export.statements), export)
    turtle = _serialized(_by_subject(nquads), ox.RdfFormat.TURTLE, _used_prefixes(export, nquads))
    return _as_spelled(turtle, _TAGGED_IN_TURTLE, export)


def write_trig(export: Export) -> bytes:
    nquads = _marked(export.statements.nquads(), export)
    trig = _serialized(_by_graph(nquads), ox.RdfFormat.TRIG, _used_prefixes(export, nquads))
    return _as_spelled(trig, _TAGGED_IN_TURTLE, export)


def write_json_ld(export: Export) -> bytes:
    json_ld = _serialized(_by_graph(_marked(export.statements.nquads(), export)), ox.RdfFormat.JSON_LD, {})
    return _as_spelled(json_ld, _TAGGED_IN_JSON, export) + b"\n"


def write_rdf_xml(export: Export) -> bytes:
    nquads = _marked(merged_graphs(export.statements), export)
    return _as_spelled(rdf_xml(_by_subject(nquads), _used_prefixes(export, nquads)), _TAGGED_IN_XML, export)


def merged_graphs(statements: Statements) -> bytes:
    """As sorted, distinct N-Triples."""
    triples, count = _GRAPH.subn(rb"\1 .", statements.nquads())
    return b"".join(sorted(set(triples.splitlines(keepends=True)))) if count else triples


def _by_subject(nquads: bytes) -> Iterator[ox.Quad]:
    """Each resource opens with its type and labels."""

    def place(line: bytes) -> tuple[bytes, int]:
        subject, predicate, _ = line.split(b" ", 2)
        return subject, _RANKS.get(predicate, len(_RANKS))

    for count, quad in enumerate(parse_lines(b"".join(sorted(nquads.splitlines(keepends=True), key=place)))):
        if not count % 20_000:
            checkpoint("Writing")
        yield quad


def _by_graph(nquads: bytes) -> Iterable[ox.Quad]:
    quads = _by_subject(nquads)
    return sorted(quads, key=lambda quad: str(quad.graph_name)) if _GRAPH.search(nquads) else quads


def _serialized(quads: Iterable[ox.Quad], syntax: ox.RdfFormat, prefixes: dict[str, str]) -> bytes:
    try:
        return ox.serialize(quads, format=syntax, prefixes=prefixes) or b""
    except OSError as error:
        raise InvalidInputError(f"{syntax.name} cannot carry this thesaurus ({error}). Export as nquads.") from None


def _used_prefixes(export: Export, nquads: bytes) -> dict[str, str]:
    """The file's own prefixes and the well-known ones, where a statement has a use for them."""
    own = {name: iri for name, iri in export.statements.prefixes.items() if _is_prefix(name, iri)}
    known = {name: iri for name, iri in PREFIXES.items() if iri not in own.values()}
    used = {name: iri for name, iri in (known | own).items() if f"<{iri}".encode() in nquads}
    # rdflib cannot read a prefixed name that ends in a full stop, so such IRIs are left whole.
    dotted = [iri.decode() for iri in re.findall(rb"<([^<>\s]*\.)>", nquads)] if b".>" in nquads else []
    return {name: iri for name, iri in used.items() if not any(other.startswith(iri) for other in dotted)}


def _is_prefix(name: str, iri: str) -> bool:
    return is_absolute_iri(iri) and bool(re.fullmatch(r"([A-Za-z][\w-]*)?", name)) and (name != "rdf" or iri == RDF)


def _marked(nquads: bytes, export: Export) -> bytes:
    """With a stand-in datatype on the strings that the import typed."""
    typed = {f"<{name}> {ox.Literal(text)}".encode() for name, text in export.spelling.typed_strings}
    if not typed:
        return nquads
    datatype = f"^^<{STATED_STRING}>".encode()
    return _UNTYPED.sub(lambda found: found[1] + datatype * (found[1].partition(b" ")[2] in typed), nquads)


def _as_spelled(document: bytes, tagged: re.Pattern[bytes], export: Export) -> bytes:
    spelling = export.spelling
    if spelling.typed_strings:
        document = document.replace(STATED_STRING.removeprefix(XSD).encode(), b"string")
    if all(spelling.tag(tag.decode()) == tag.decode() for tag in set(_TAG.findall(export.statements.nquads()))):
        return document
    return tagged.sub(lambda found: found[1] + spelling.tag(found[2].decode()).encode(), document)

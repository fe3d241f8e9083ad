"""Dublin Core in RDF: each resource that has a title or a description is a record."""

import re
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import quote, unquote

import pyoxigraph as ox

from usefor._formats.rdf import JSON_LD, RDF_XML, TURTLE
from usefor._formats.source import Reader, Source
from usefor._model.vocabulary import OWL, PLACEHOLDER_BASE, RDF, RDFS, SKOS
from usefor_server.repositories.dublin_core import DC, DCTERMS, TERMS
from usefor_server.repositories.readers.record_file import Placed, RecordFile
from usefor_server.repositories.record import Record, Value, is_uri

_OWN_NAMES = "urn:usefor:record:"
_DUBLIN_CORE = re.compile(r"https?://purl\.org/dc/(?:terms|elements/1\.[01])/(\w+)")
_FOAF_NAME = "http://xmlns.com/foaf/0.1/name"
_NAMING = (RDF + "value", _FOAF_NAME, RDFS + "label", SKOS + "prefLabel", DC + "title", DCTERMS + "title")
_NOT_RECORDS = {SKOS + "Concept", SKOS + "ConceptScheme", SKOS + "Collection", OWL + "Ontology"}
_EMPTY_LIST = ox.NamedNode(RDF + "nil")
_PEOPLE = ("creator", "contributor", "publisher")
_MAY_NAME_A_RECORD = ("relation", "source", "subject", "identifier")

_Descriptions = dict[object, list[tuple[str, object]]]


def record_iri(identifier: str) -> str:
    """What names a record in RDF. Reading it back gives the identifier again."""
    try:
        return ox.NamedNode(identifier if is_uri(identifier) else "").value
    except ValueError:
        return _OWN_NAMES + quote(identifier, safe="")


def rdf_reader(file: RecordFile) -> Reader | None:
    head = Source(file.head.encode(), file.name, encoding="utf-8")
    if "OAI-PMH" in file.head[:2_000] and "<ListRecords" in file.head:
        return None
    if JSON_LD.recognizes(head):
        return JSON_LD if '"@context"' in file.head or '"@id"' in file.head else None
    return next((reader for reader in (TURTLE, RDF_XML) if reader.recognizes(head)), None)


def read_rdf(file: RecordFile, reader: Reader) -> Iterator[Placed]:
    descriptions: _Descriptions = defaultdict(list)
    for quad in reader.read(file.whole()):
        descriptions[quad.subject].append((quad.predicate.value, quad.object))
    only_values = {target for resource in descriptions for target in _only_values(resource, descriptions)}
    for number, (resource, statements) in enumerate(descriptions.items(), 1):
        kinds = {kind.value for name, kind in statements if name == RDF + "type" and isinstance(kind, ox.NamedNode)}
        if resource not in only_values and kinds.isdisjoint(_NOT_RECORDS):
            values = tuple(_values(resource, descriptions))
            if any(value.element in ("title", "description") for value in values):
                yield f"resource {number}", Record(_identifier(resource), values)


def _identifier(resource: object) -> str:
    iri = resource.value if isinstance(resource, ox.NamedNode) else ""
    return unquote(iri.removeprefix(_OWN_NAMES)) if iri.startswith(_OWN_NAMES) else iri.removeprefix(PLACEHOLDER_BASE)


def _only_values(resource: object, descriptions: _Descriptions) -> Iterator[object]:
    """A person, a licence or an unnamed journal may have a title or a description too, and is no record for that."""
    for element, qualifier, target in _targets(resource, descriptions):
        is_unnamed = isinstance(target, ox.BlankNode) and (element != "relation" or qualifier == "isPartOf")
        if target in descriptions and target != resource and (is_unnamed or element not in _MAY_NAME_A_RECORD):
            yield target


def _values(resource: object, descriptions: _Descriptions) -> Iterator[Value]:
    """A person is better known by a name, and a concept or a licence by its URI."""
    for element, qualifier, target in _targets(resource, descriptions):
        name = target if isinstance(target, ox.Literal) else _name(target, descriptions)
        if isinstance(target, ox.NamedNode) and (element not in _PEOPLE or not name):
            yield Value(element, _identifier(target), "", qualifier)
        elif name:
            yield Value(element, name.value, name.language or "", qualifier)


def _name(resource: object, descriptions: _Descriptions) -> ox.Literal | None:
    names = (name for how, name in descriptions.get(resource, []) if how in _NAMING)
    return next((name for name in names if isinstance(name, ox.Literal)), None)


def _targets(resource: object, descriptions: _Descriptions) -> Iterator[tuple[str, str, object]]:
    """What it has for each element and qualifier."""
    for name, target in descriptions[resource]:
        if (found := _DUBLIN_CORE.fullmatch(name)) and (term := TERMS.get(found[1].lower())):
            yield from ((*term, member) for member in _members(target, descriptions))


def _members(target: object, descriptions: _Descriptions) -> list[object]:
    """Those of a container or a list, in their order; or else the target itself."""
    numbered = [(name, member) for name, member in descriptions.get(target, []) if name.startswith(RDF + "_")]
    members = [member for _, member in sorted(numbered, key=lambda each: (len(each[0]), each[0]))]
    node, seen = target, set()
    while node not in seen and RDF + "first" in (cell := dict(descriptions.get(node, []))):
        seen.add(node)
        members.append(cell[RDF + "first"])
        node = cell.get(RDF + "rest")
    return members or ([] if target == _EMPTY_LIST else [target])

"""A small schema, stated in RDF Schema or in OWL DL, and statements in its terms."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pyoxigraph as ox

from usefor._model.vocabulary import OWL, RDF, RDFS, XSD
from usefor_server.services.downloads import pieces_of

_TYPE = RDF + "type"
_IN_MEMORY_BYTES = 2**24


class Property(NamedTuple):
    name: str
    domain: str
    range: str
    """A class of the schema, or else a datatype of XML Schema."""
    is_single: bool = False
    refines: str = ""
    inverse: str = ""


@dataclass(frozen=True)
class Schema:
    namespace: str
    classes: Mapping[str, str]
    """Each to its superclass, if it has one. Those with the same superclass have no member in common."""
    properties: Sequence[Property]

    def in_rdfs(self) -> Iterator[ox.Triple]:
        yield from self._classes(RDFS + "Class")
        for each in self.properties:
            yield from self._property(each, RDF + "Property")

    def in_owl(self, ontology: str) -> Iterator[ox.Triple]:
        own = self.namespace
        yield _link(ontology, _TYPE, OWL + "Ontology")
        yield from self._classes(OWL + "Class")
        for name, parent in self.classes.items():
            siblings = (other for other, theirs in self.classes.items() if theirs == parent and name < other)
            yield from (_link(own + name, OWL + "disjointWith", own + other) for other in siblings)
        for each in self.properties:
            yield from self._property(each, OWL + ("Object" if each.range in self.classes else "Datatype") + "Property")
            if each.is_single:
                yield _link(own + each.name, _TYPE, OWL + "FunctionalProperty")
            if each.inverse:
                yield _link(own + each.inverse, _TYPE, OWL + "ObjectProperty")
                yield _link(own + each.inverse, OWL + "inverseOf", own + each.name)

    def individual(self, node: ox.NamedNode, class_: str, in_owl: bool = True) -> Iterator[ox.Triple]:
        for name in [OWL + "NamedIndividual"] * in_owl + [self.namespace + class_]:
            yield ox.Triple(node, ox.NamedNode(_TYPE), ox.NamedNode(name))

    def state(self, node: ox.NamedNode, name: str, value: ox.NamedNode | str | int) -> ox.Triple:
        term = value if isinstance(value, ox.NamedNode) else ox.Literal(value)
        return ox.Triple(node, ox.NamedNode(self.namespace + name), term)

    def _classes(self, kind: str) -> Iterator[ox.Triple]:
        for name, parent in self.classes.items():
            yield _link(self.namespace + name, _TYPE, kind)
            if parent:
                yield _link(self.namespace + name, RDFS + "subClassOf", self.namespace + parent)

    def _property(self, each: Property, kind: str) -> Iterator[ox.Triple]:
        own = self.namespace
        yield _link(own + each.name, _TYPE, kind)
        yield _link(own + each.name, RDFS + "domain", own + each.domain)
        yield _link(own + each.name, RDFS + "range", (own if each.range in self.classes else XSD) + each.range)
        if each.refines:
            yield _link(own + each.name, RDFS + "subPropertyOf", own + each.refines)


def iri(text: str) -> ox.NamedNode:
    """Sloppy IRIs are read, and the terms of the SNRD have spaces, but neither can be written so."""
    try:
        return ox.NamedNode(text.replace(" ", "%20"))
    except ValueError:
        return ox.NamedNode("urn:usefor:iri:" + quote(text, safe=""))


def rdf_xml(triples: Iterable[ox.Triple], prefixes: Mapping[str, str], scratch: Path) -> Iterator[bytes]:
    """In pieces. A large document waits on disk, in the folder `scratch`."""
    with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES, dir=str(scratch)) as file:
        ox.serialize(triples, file, ox.RdfFormat.RDF_XML, prefixes={"owl": OWL, "rdfs": RDFS, **prefixes})
        file.seek(0)
        yield from pieces_of(file)


def _link(subject: str, name: str, target: str) -> ox.Triple:
    return ox.Triple(ox.NamedNode(subject), ox.NamedNode(name), ox.NamedNode(target))

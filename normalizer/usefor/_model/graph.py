"""Statements indexed by property, with the little inference that SKOS relies on."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import pyoxigraph as ox

from usefor._checkpoint import checkpoint
from usefor._model.hierarchy import reachable
from usefor._model.vocabulary import INVERSES, OWL, RDF, RDFS, SKOS, SKOSXL, SUPER_CLASSES, SUPER_PROPERTIES

Text = tuple[str, str]
"""A literal and its language."""


class Graph:
    """Resources are IRIs, or `_:name` for blank nodes."""

    def __init__(self, quads: Iterable[ox.Quad]) -> None:
        self.stated_links: dict[str, list[tuple[str, str]]] = defaultdict(list)
        self.stated_texts: dict[str, list[tuple[str, Text]]] = defaultdict(list)
        for count, quad in enumerate(quads):
            if not count % 20_000:
                checkpoint("Reading concepts")
            subject, target = node_name(quad.subject), quad.object
            if isinstance(target, ox.Literal):
                self.stated_texts[quad.predicate.value].append((subject, (target.value, target.language or "")))
            else:
                self.stated_links[quad.predicate.value].append((subject, node_name(target)))
        self._sub_properties = self._refinements(RDFS + "subPropertyOf", SUPER_PROPERTIES)
        self._sub_classes = self._refinements(RDFS + "subClassOf", SUPER_CLASSES)
        self.inverses = self._inverses()
        self._links: dict[str, dict[str, set[str]]] = {}
        self._texts: dict[str, dict[str, set[Text]]] = {}

    def refinements(self, name: str) -> set[str]:
        """A property and all its sub-properties."""
        return {name, *reachable([name], lambda parent: self._sub_properties.get(parent, ()))}

    def inverse_refinements(self, name: str) -> set[str]:
        """The properties that state it, or one of its sub-properties, from the other end."""
        inverses = {self.inverses[property_] for property_ in self.refinements(name) if property_ in self.inverses}
        return set().union(*map(self.refinements, inverses))

    def links(self, name: str) -> Mapping[str, set[str]]:
        """Subject to objects, through sub-properties and inverses too."""
        if name not in self._links:
            links = self._links[name] = defaultdict(set)
            for property_ in self.refinements(name):
                for subject, target in self.stated_links.get(property_, ()):
                    links[subject].add(target)
            for property_ in self.inverse_refinements(name):
                for subject, target in self.stated_links.get(property_, ()):
                    links[target].add(subject)
            links.default_factory = None
        return self._links[name]

    def texts(self, name: str) -> Mapping[str, set[Text]]:
        """Subject to literals, through sub-properties too."""
        if name not in self._texts:
            texts = self._texts[name] = defaultdict(set)
            for property_ in self.refinements(name):
                for subject, text in self.stated_texts.get(property_, ()):
                    texts[subject].add(text)
            texts.default_factory = None
        return self._texts[name]

    def instances(self, *classes: str) -> set[str]:
        wanted = {*classes, *reachable(classes, lambda parent: self._sub_classes.get(parent, ()))}
        return {subject for subject, class_ in self.stated_links.get(RDF + "type", ()) if class_ in wanted}

    def objects(self, name: str) -> set[str]:
        return set().union(*self.links(name).values())

    def items(self, head: str) -> list[str]:
        """The members of an RDF list."""
        firsts, rests = self.links(RDF + "first"), self.links(RDF + "rest")
        cells = [head, *reachable([head], lambda cell: rests.get(cell, ()))]
        return [item for cell in cells for item in sorted(firsts.get(cell, ()))]

    def _refinements(self, name: str, well_known: Mapping[str, str]) -> dict[str, set[str]]:
        children = defaultdict(set)
        # Files often embed the SKOS schema, by which a broadMatch is a broader and a definition is a note.
        declared = [pair for pair in self.stated_links.get(name, ()) if not pair[0].startswith((SKOS, SKOSXL))]
        for child, parent in [*well_known.items(), *declared]:
            children[parent].add(child)
        return children

    def _inverses(self) -> dict[str, str]:
        declared = self.stated_links.get(OWL + "inverseOf", [])
        symmetric = {name: name for name in self.instances(OWL + "SymmetricProperty")}
        return symmetric | dict(declared) | {inverse: name for name, inverse in declared} | INVERSES


def node_name(term: object) -> str:
    return term.value if isinstance(term, ox.NamedNode) else str(term)

"""A thesaurus with changes pending. Only the resources that they touch are read again."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pyoxigraph as ox

from usefor._errors import InvalidInputError, NotFoundError
from usefor._model.graph import Graph, node_name
from usefor._model.hierarchy import reachable
from usefor._model.interpretation import Interpretation
from usefor._model.language_tags import checked, conventional
from usefor._model.statements import is_absolute_iri, line_of, named_node, parse_lines, resource_node
from usefor._model.thesaurus import Thesaurus
from usefor._model.values import Concept, Group, Resource, Scheme
from usefor._model.vocabulary import OWL, RDF, RDFS, SKOS

_DECLARATIONS = (RDFS + "subPropertyOf", RDFS + "subClassOf", OWL + "inverseOf", OWL + "SymmetricProperty")
_CLASSES = {Concept: "Concept", Group: "Collection", Scheme: "ConceptScheme"}


class IntegrityError(InvalidInputError):
    """A change would break a rule of SKOS or of thesaurus practice."""


@dataclass(frozen=True)
class Delta:
    removed: frozenset[ox.Quad] = frozenset()
    added: frozenset[ox.Quad] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.removed or self.added)

    @classmethod
    def of_nquads(cls, removed: bytes, added: bytes) -> "Delta":
        return cls(frozenset(parse_lines(removed)), frozenset(parse_lines(added)))

    def nquads(self) -> tuple[bytes, bytes]:
        return b"".join(sorted(map(line_of, self.removed))), b"".join(sorted(map(line_of, self.added)))


class Workspace:
    def __init__(self, thesaurus: Thesaurus) -> None:
        self.thesaurus = thesaurus
        self.touched: set[str] = set()
        """Every node at either end of a statement that was added or removed."""
        self._removed: set[ox.Quad] = set()
        self._added: set[ox.Quad] = set()
        self._reread: dict[str, Resource | None] = {}
        self._incoming: dict[str, list[ox.Quad]] = {}

    @property
    def delta(self) -> Delta:
        return Delta(frozenset(self._removed), frozenset(self._added))

    def delta_since(self, earlier: Delta) -> Delta:
        removed = (self._removed - earlier.removed) | (earlier.added - self._added)
        return Delta(frozenset(removed), frozenset((self._added - earlier.added) | (earlier.removed - self._removed)))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What is done inside is undone if it raises."""
        saved = set(self._removed), set(self._added), set(self.touched)
        try:
            yield
        except BaseException:
            self._removed, self._added, self.touched = saved
            self._reread.clear()
            raise

    def about(self, node: str, properties: Iterable[str] | None = None) -> list[ox.Quad]:
        pending = [quad for quad in self._added if node_name(quad.subject) == node]
        return self._current([*self.thesaurus._statements.about(node), *pending], properties)

    def pointing_at(self, uri: str) -> list[ox.Quad]:
        if uri not in self._incoming:
            self._incoming[uri] = self.thesaurus._statements.pointing_at(uri)
        pending = [quad for quad in self._added if node_name(quad.object) == uri]
        return self._current([*self._incoming[uri], *pending])

    def add(self, subject: str, name: str, value: str | ox.Literal) -> None:
        """A string is an IRI. The statement joins the named graph that its subject is in."""
        stated = self.about(subject) or (self.about(value) if isinstance(value, str) else [])
        target = resource_node(value) if isinstance(value, str) else value
        graph = stated[0].graph_name if stated else ox.DefaultGraph()
        self.restore([ox.Quad(resource_node(subject), named_node(name), target, graph)])

    def restore(self, quads: Iterable[ox.Quad]) -> None:
        for quad in quads:
            if quad not in self.about(node_name(quad.subject)):
                self._added |= {quad} - self._removed
                self._removed.discard(quad)
                self._touch(quad)

    def remove(self, quads: Iterable[ox.Quad]) -> None:
        for quad in list(quads):
            if quad in self.about(node_name(quad.subject)):
                self._removed |= {quad} - self._added
                self._added.discard(quad)
                self._touch(quad)

    def language(self, tag: str) -> str:
        """A tag as the model has it."""
        return checked(tag) or self.thesaurus._default_language

    def language_of(self, literal: ox.Literal) -> str:
        return conventional(literal.language) if literal.language else self.thesaurus._default_language

    @property
    def schema(self) -> Graph:
        """The declarations of properties and classes."""
        return Graph(self._declarations())

    def declares(self) -> bool:
        """Whether the changes reach the declarations, and so perhaps any resource."""
        return any(map(_is_declaration, self._added | self._removed))

    def find(self, uri: str) -> Resource | None:
        if uri not in self.touched:
            return self.original(uri)
        if uri not in self._reread:
            self._reread[uri] = self._interpret(uri)
        return self._reread[uri]

    def original(self, uri: str) -> Resource | None:
        return self.thesaurus.concepts.get(uri) or self.thesaurus.groups.get(uri) or self.thesaurus.schemes.get(uri)

    def resource(self, uri: str) -> Resource:
        if not (found := self.find(uri)):
            raise NotFoundError(f"The thesaurus has nothing at <{uri[:200]}>.")
        if uri.startswith("urn:uuid:") and not self.about(uri):
            raise IntegrityError(
                f"{self.name(uri)} is a blank node in its file. Give it a URI there, and import again."
            )
        return found

    def concept(self, uri: str) -> Concept:
        if not isinstance(found := self.resource(uri), Concept):
            raise IntegrityError(f"{self.name(uri)} is not a concept.")
        return found

    def concept_in_use(self, uri: str) -> Concept:
        if (concept := self.concept(uri)).deprecated:
            raise IntegrityError(f"{self.name(uri)} is deprecated. Use its successor.")
        return concept

    def name(self, uri: str, language: str = "") -> str:
        found = self.find(uri) or self.original(uri)
        return f'"{found.pref_label(self.language(language)).text}"' if found else f"<{uri}>"

    def _current(self, quads: list[ox.Quad], properties: Iterable[str] | None = None) -> list[ox.Quad]:
        wanted = None if properties is None else set(properties)
        return [q for q in quads if q not in self._removed and (wanted is None or q.predicate.value in wanted)]

    def _touch(self, quad: ox.Quad) -> None:
        ends = {node_name(term) for term in (quad.subject, quad.object) if not isinstance(term, ox.Literal)}
        self.touched |= ends
        # A label or a list cell is part of the resource that holds it.
        if any(self.original(end) is None for end in ends):
            self._reread.clear()
        for uri in ends:
            self._reread.pop(uri, None)

    def _declarations(self) -> list[ox.Quad]:
        statements = self.thesaurus._statements
        stated = self.thesaurus._memoized("declarations", lambda: statements.mentioning(*_DECLARATIONS))
        return self._current([*stated, *filter(_is_declaration, self._added)])

    def _interpret(self, uri: str) -> Resource | None:
        if not (quads := self.about(uri)) and not isinstance(self.original(uri), Scheme):
            return None
        if not isinstance(self.original(uri), Scheme):
            quads += self.pointing_at(uri)
        neighbours = {node_name(end) for q in quads for end in (q.subject, q.object) if not isinstance(end, ox.Literal)}
        # Labels, notes and list cells hang off the resource, and blank nodes off them.
        further = reachable(neighbours - {uri}, self._blank_parts)
        quads += [quad for node in sorted({*neighbours, *further} - {uri}) for quad in self._neighbour(node)]
        reading = Interpretation(Graph([*quads, *self._declarations()]), self.thesaurus._default_language)
        return next((x for x in (*reading.concepts(), *reading.groups(), *reading.schemes()) if x.uri == uri), None)

    def _blank_parts(self, node: str) -> list[str]:
        return [node_name(quad.object) for quad in self._neighbour(node) if isinstance(quad.object, ox.BlankNode)]

    def _neighbour(self, node: str) -> list[ox.Quad]:
        """Of another concept, group or scheme, only what it is."""
        if (known := self.original(node)) and (node not in self.touched or self.about(node)):
            return [ox.Quad(resource_node(node), named_node(RDF + "type"), named_node(SKOS + _CLASSES[type(known)]))]
        return self.about(node)


def _is_declaration(quad: ox.Quad) -> bool:
    return quad.predicate.value in _DECLARATIONS or node_name(quad.object) in _DECLARATIONS


def checked_iri(iri: str) -> str:
    if not is_absolute_iri(iri):
        raise InvalidInputError(f"{iri[:200]!r} is not an absolute IRI, such as https://example.org/c1.")
    return iri

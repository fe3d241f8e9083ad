"""Statements that follow from a thesaurus, for consumers that do no inference."""

from collections.abc import Iterator

import pyoxigraph as ox

from usefor._model.graph import Graph
from usefor._model.statements import Statements, line_of, named_node, resource_node
from usefor._model.thesaurus import Thesaurus
from usefor._model.vocabulary import ISOTHES, MAPPING_KINDS, SKOS, UNESKOS

_Triple = tuple[str, str, str]
_MAPPINGS = {SKOS + kind for kind in MAPPING_KINDS}


def with_additions(thesaurus: Thesaurus, *, inverses: bool, uneskos: bool) -> Statements:
    statements = thesaurus._statements
    if not inverses and not uneskos:
        return statements
    graph = Graph(statements)
    added = {*(_inverses(graph) if inverses else ()), *(_uneskos(graph) if uneskos else ())}
    added -= {(subject, name, target) for name, links in graph.stated_links.items() for subject, target in links}
    quads = (
        ox.Quad(resource_node(subject), named_node(name), resource_node(target)) for subject, name, target in added
    )
    return Statements.of([*statements.nquads().splitlines(keepends=True), *map(line_of, quads)], statements.prefixes)


def _inverses(graph: Graph) -> Iterator[_Triple]:
    """Mappings are left as they are: their inverses would be statements about another publisher's concepts."""
    for name, links in graph.stated_links.items():
        inverse = graph.inverses.get(name)
        if inverse and name not in _MAPPINGS and not inverse.startswith(UNESKOS):
            yield from ((target, inverse, subject) for subject, target in links if not target.startswith("<<"))


def _uneskos(graph: Graph) -> Iterator[_Triple]:
    for resource, schemes in [*graph.links(SKOS + "inScheme").items(), *graph.links(SKOS + "topConceptOf").items()]:
        yield from ((scheme, UNESKOS + "contains", resource) for scheme in schemes)
    for group, schemes in graph.links(ISOTHES + "microThesaurusOf").items():
        yield from ((scheme, UNESKOS + "hasMicroThesaurus", group) for scheme in schemes)

    members = {group: set(found) for group, found in graph.links(SKOS + "member").items()}
    for group, heads in graph.links(SKOS + "memberList").items():
        members.setdefault(group, set()).update(item for head in heads for item in graph.items(head))
    groups = {*members, *graph.instances(SKOS + "Collection")}
    concept_groups = {*graph.instances(ISOTHES + "ConceptGroup"), *graph.links(ISOTHES + "microThesaurusOf")}
    broader, declared = graph.links(SKOS + "broader"), graph.links(UNESKOS + "hasMainConcept")
    for group, found in members.items():
        yield from ((member, UNESKOS + "memberOf", group) for member in found)
        # Unless the thesaurus names them, the main concepts of a group are those that head its hierarchies.
        heads = {member for member in found - groups if found.isdisjoint(broader.get(member, ()))}
        for concept in declared.get(group) or (heads if group in concept_groups else ()):
            yield group, UNESKOS + "hasMainConcept", concept
            yield concept, UNESKOS + "mainConceptOf", group

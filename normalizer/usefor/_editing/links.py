"""Changes to relations and mappings, and new types of relation."""

from collections.abc import Sequence

import pyoxigraph as ox

from usefor._editing.labels import checked_text, literal
from usefor._editing.workspace import IntegrityError, Workspace, checked_iri
from usefor._errors import InvalidInputError
from usefor._model.graph import node_name
from usefor._model.hierarchy import reachable
from usefor._model.interpretation import RELATIONS
from usefor._model.values import Concept, Label, Link
from usefor._model.vocabulary import ISOTHES, MAPPING_KINDS, OWL, PREFIXES, RDF, RDFS, SKOS, abbreviated, expanded

BROADER, NARROWER, RELATED = RELATIONS

_TOP_CONCEPT_OF = SKOS + "topConceptOf"
_MAPPINGS = tuple(SKOS + kind for kind in MAPPING_KINDS)
_SEMANTIC_RELATION = SKOS + "semanticRelation"


def add_link(work: Workspace, uri: str, property: str, target: str) -> str:
    concept, name = work.concept_in_use(uri), _link_property(work, property)
    if _stated(work, uri, name, target):
        raise IntegrityError(f"{_phrase(work, uri, name, target)} is already stated.")
    if name in _MAPPINGS:
        _check_mapping(work, concept, name, checked_iri(target))
        work.add(uri, name, target)
    else:
        check_relation(work, uri, _base_relation(work, name), work.concept_in_use(target).uri)
        _write_link(work, uri, name, target)
    return f"Add the link {_phrase(work, uri, name, target)}"


def remove_link(work: Workspace, uri: str, property: str, target: str) -> str:
    name = _link_property(work, property)
    if not _stated(work, work.concept(uri).uri, name, target):
        raise IntegrityError(f"There is no link {_phrase(work, uri, name, target)}.")
    erase_link(work, uri, name, target)
    return f"Remove the link {_phrase(work, uri, name, target)}"


def declare_relation(work: Workspace, uri: str, refines: str, inverse: str, labels: Sequence[Label]) -> str:
    base = _relation_iri(refines or "related")
    if base not in RELATIONS:
        raise InvalidInputError("A relation type refines broader, narrower or related.")
    for name in filter(None, dict.fromkeys([uri, inverse])):
        if checked_iri(name).startswith(tuple(PREFIXES.values())) or work.about(name):
            raise IntegrityError(f"<{name}> is already in use. Choose another IRI for the relation.")
    if inverse == uri and base != RELATED:
        raise IntegrityError("A hierarchical relation cannot be its own inverse. Name another IRI as its inverse.")
    work.add(checked_iri(uri), RDF + "type", OWL + "ObjectProperty")
    work.add(uri, RDFS + "subPropertyOf", base)
    for label in labels:
        work.add(uri, RDFS + "label", literal(checked_text(label.text), work.language(label.language)))
    if inverse == uri:
        work.add(uri, RDF + "type", OWL + "SymmetricProperty")
    elif inverse:
        work.add(inverse, RDF + "type", OWL + "ObjectProperty")
        work.add(inverse, RDFS + "subPropertyOf", work.schema.inverses[base])
        work.add(uri, OWL + "inverseOf", inverse)
    return f"Declare <{uri}> as a kind of {abbreviated(base)}"


def _base_relation(work: Workspace, name: str) -> str:
    return next((base for base in RELATIONS if name in work.schema.refinements(base)), _SEMANTIC_RELATION)


def check_relation(work: Workspace, uri: str, relation: str, target: str) -> None:
    if uri == target:
        raise IntegrityError(f"{work.name(uri)} cannot be linked to itself. Choose another concept.")
    if relation == RELATED:
        if target in ancestors(work, uri) or uri in ancestors(work, target):
            raise IntegrityError(
                f"{work.name(uri)} and {work.name(target)} are on one line of the hierarchy, so they cannot be "
                "related too. Remove the hierarchical link first, or leave this one out."
            )
    elif relation != _SEMANTIC_RELATION:
        _check_hierarchy(work, *((uri, target) if relation == BROADER else (target, uri)))


def _write_link(work: Workspace, uri: str, name: str, target: str) -> None:
    """With its inverse; and with the plain SKOS link that it refines, for readers that do not infer."""
    inverses, base = work.schema.inverses, _base_relation(work, name)
    for stated in {name, base} - {_SEMANTIC_RELATION}:
        work.add(uri, stated, target)
        if stated in inverses:
            work.add(target, inverses[stated], uri)
    if base in (BROADER, NARROWER):
        mark_top(work, uri if base == BROADER else target)


def erase_link(work: Workspace, uri: str, name: str, target: str) -> None:
    work.remove(_stated(work, uri, name, target))
    if name in (BROADER, NARROWER):
        mark_top(work, uri if name == BROADER else target)


def mark_top(work: Workspace, uri: str) -> None:
    """In a thesaurus that declares top concepts, one in use is a top concept while it has no broader one."""
    concept, thesaurus = work.find(uri), work.thesaurus
    if not isinstance(concept, Concept):
        return
    if concept.broader or concept.deprecated:
        for scheme in concept.top_concept_of:
            work.remove(_stated(work, uri, _TOP_CONCEPT_OF, scheme))
    elif not concept.top_concept_of and all(thesaurus.concepts[u].top_concept_of for u in thesaurus.top_concepts[:1]):
        for scheme in concept.schemes:
            work.add(uri, _TOP_CONCEPT_OF, scheme)
            work.add(scheme, SKOS + "hasTopConcept", uri)


def ancestors(work: Workspace, uri: str) -> dict[str, int]:
    return reachable([uri], lambda step: _links(work, step).broader)


def _links(work: Workspace, uri: str) -> Concept:
    found = work.find(uri)
    return found if isinstance(found, Concept) else Concept(uri)


def _check_hierarchy(work: Workspace, child: str, parent: str) -> None:
    above = {parent, *ancestors(work, parent)}
    if child in above:
        raise IntegrityError(
            f"{work.name(parent)} is already beneath {work.name(child)}, so this would make a cycle. "
            "Remove the link that puts it there first."
        )
    for upper in sorted(above):
        for other in _links(work, upper).related:
            if other == child or child in ancestors(work, other):
                raise IntegrityError(
                    f"{work.name(other)} is related to {work.name(upper)}, which would become its ancestor. "
                    "Remove that related link first."
                )


def _check_mapping(work: Workspace, concept: Concept, name: str, target: str) -> None:
    other = work.find(target)
    if isinstance(other, Concept) and (set(other.schemes) & set(concept.schemes) or not other.schemes):
        raise IntegrityError(
            f"Mappings join different schemes, and {work.name(target)} is in this one. Use a relation, or merge them."
        )
    for stated in (x for x in _MAPPINGS if Link(x, target) in concept.mappings):
        pair = {name.removeprefix(SKOS), stated.removeprefix(SKOS)}
        if "exactMatch" in pair and "closeMatch" not in pair:
            raise IntegrityError(
                f"SKOS does not allow {' and '.join(sorted(pair))} on one pair. Remove the other first."
            )


def _stated(work: Workspace, uri: str, name: str, target: str) -> list[ox.Quad]:
    schema = work.schema
    forwards, backwards = schema.refinements(name), schema.inverse_refinements(name)
    return [
        *(quad for quad in work.about(uri, forwards) if node_name(quad.object) == target),
        *(quad for quad in work.about(target, backwards) if node_name(quad.object) == uri),
    ]


def _relation_iri(name: str) -> str:
    if ":" in name:
        return expanded(name)
    return (ISOTHES if name.endswith(("Generic", "Partitive", "Instantial")) else SKOS) + name


def _link_property(work: Workspace, name: str) -> str:
    iri = _relation_iri(name)
    if iri not in set(_MAPPINGS).union(*map(work.schema.refinements, (*RELATIONS, _SEMANTIC_RELATION))):
        raise InvalidInputError(
            f"{name[:200]!r} is not a relation. Use broader, narrower, related, broaderGeneric, broaderPartitive, "
            f"broaderInstantial, {', '.join(MAPPING_KINDS)}, or the IRI of a relation type that was declared."
        )
    return iri


def _phrase(work: Workspace, uri: str, name: str, target: str) -> str:
    return f"{work.name(uri)} {abbreviated(name).removeprefix('skos:')} {work.name(target)}"

"""OWL and RDFS class hierarchies, read as concepts."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

import pyoxigraph as ox

from usefor._formats.draft.stating import literal, node
from usefor._formats.obo import OBO_BASE, OBO_IN_OWL
from usefor._formats.source import Source
from usefor._model.graph import Graph
from usefor._model.vocabulary import DCT, ISOTHES, OWL, RDF, RDFS, SKOS, SKOSXL, XSD

MARKS = (f"<{RDFS}subClassOf>", f"<{OWL}Class>", f"<{RDFS}Class>")

_BUILT_IN = (RDF, RDFS, OWL, XSD, SKOS, SKOSXL, ISOTHES, OBO_IN_OWL, "_:", "<<")
_TEXTS = {
    **{f"{OBO_IN_OWL}has{kind}Synonym": "altLabel" for kind in ("Exact", "Related", "Broad", "Narrow", "")},
    OBO_BASE + "IAO_0000118": "altLabel",
    OBO_BASE + "IAO_0000115": "definition",
    OBO_BASE + "IAO_0000112": "example",
    OBO_BASE + "IAO_0000116": "editorialNote",
    OBO_IN_OWL + "id": "notation",
    DCT + "description": "definition",
    RDFS + "comment": "note",
}
_PART_OF = re.compile(r"(?i)(BFO_0000050|[#/](is_?)?part_?of)$")


def concepts_of_classes(source: Source, graph: Graph) -> Iterator[ox.Quad]:
    parents = graph.links(RDFS + "subClassOf")
    declared = graph.instances(OWL + "Class", RDFS + "Class", OWL + "DeprecatedClass")
    classes = {x for x in declared.union(parents, *parents.values()) if not x.startswith(_BUILT_IN)}
    labelled = {*graph.texts(SKOS + "prefLabel"), *graph.links(SKOSXL + "prefLabel")}
    described = classes & {*labelled, *graph.texts(RDFS + "label")}
    # A few classes declared beside untyped concepts do not make an ontology.
    if len(labelled - classes) > len(classes) or not (
        described or any(parents.get(x, set()) & classes for x in classes)
    ):
        return
    # Classes of other ontologies that this one only mentions stay outside it.
    classes = {x for x in classes if x in declared or x in parents or x in described or not declared}
    source.remarks.append(
        f"{len(classes):,} classes are read as concepts, and rdfs:subClassOf as the generic hierarchy"
    )
    for class_ in classes:
        yield ox.Quad(node(class_), node(RDF + "type"), node(SKOS + "Concept"))
        yield from _labels(graph, class_)
        for name, target in _links(graph, class_, classes):
            yield ox.Quad(node(class_), node(name), node(target))
    for class_ in classes & graph.instances(OWL + "DeprecatedClass"):
        yield ox.Quad(node(class_), node(OWL + "deprecated"), ox.Literal(True))
    for name, meaning in _TEXTS.items():
        for class_ in classes & graph.texts(name).keys():
            yield from (_text(class_, meaning, *text) for text in graph.texts(name)[class_])


def _text(class_: str, meaning: str, text: str, language: str) -> ox.Quad:
    return ox.Quad(node(class_), node(SKOS + meaning), literal(text, language))


def _labels(graph: Graph, class_: str) -> Iterator[ox.Quad]:
    preferred = {language: text for text, language in graph.texts(SKOS + "prefLabel").get(class_, ())}
    for text, language in sorted(graph.texts(RDFS + "label").get(class_, ())):
        is_preferred = preferred.setdefault(language, text) == text
        yield _text(class_, "prefLabel" if is_preferred else "altLabel", text, language)
    if not preferred and class_ not in graph.links(SKOSXL + "prefLabel"):
        name = unquote(re.split("[#/:]", class_.rstrip("#/"))[-1]).replace("_", " ")
        yield _text(class_, "prefLabel", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name), "")


def _links(graph: Graph, class_: str, classes: set[str]) -> Iterator[tuple[str, str]]:
    def of(name: str, subject: str) -> set[str]:
        return graph.links(name).get(subject, set())

    equivalents = of(OWL + "equivalentClass", class_)
    supers = set(of(RDFS + "subClassOf", class_))
    # A class defined as "wine and has colour red" is a kind of wine.
    for expression in (class_, *supers, *equivalents):
        if expression == class_ or expression.startswith("_:"):
            supers.update(item for head in of(OWL + "intersectionOf", expression) for item in graph.items(head))
    for parent in supers - {class_}:
        is_part = parent.startswith("_:") and any(map(_PART_OF.search, of(OWL + "onProperty", parent)))
        for target in (of(OWL + "someValuesFrom", parent) if is_part else {parent}) & classes:
            yield SKOS + "broader", target
            yield ISOTHES + ("broaderPartitive" if is_part else "broaderGeneric"), target
    yield from ((SKOS + "exactMatch", x) for x in equivalents if not x.startswith(_BUILT_IN) and x not in classes)
    yield from ((DCT + "isReplacedBy", x) for x in of(OBO_BASE + "IAO_0100001", class_) & classes)

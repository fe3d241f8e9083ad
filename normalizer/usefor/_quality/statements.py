"""Checks of the statements themselves, for faults that reading mends or passes over."""

from collections.abc import Iterator
from itertools import combinations

from usefor._model.doubts import properties_not_in_skos
from usefor._model.interpretation import RELATIONS
from usefor._model.literals import LABEL_PROPERTIES, tidy
from usefor._model.vocabulary import DCT, SKOS, SKOSXL, abbreviated
from usefor._naming import split_uri
from usefor._quality.inspection import Finding, Inspection
from usefor._quality.sharing import quoted

_DISJOINT_CLASSES = (SKOS + "Concept", SKOS + "ConceptScheme", SKOS + "Collection", SKOSXL + "Label")
_WARNINGS_WITH_A_RULE = (
    "cycle", "dangling-link", "no-preferred-label", "several-preferred-labels", "unknown-property", "unresolved-link"
)  # fmt: skip


def disjoint_classes(inspection: Inspection) -> Iterator[Finding]:
    instances = {class_: inspection.reading.graph.instances(class_) for class_ in _DISJOINT_CLASSES}
    for one, other in combinations(_DISJOINT_CLASSES, 2):
        for name in inspection.names(instances[one] & instances[other]):
            yield Finding(f"{name} is both a {abbreviated(one)} and a {abbreviated(other)}", (name,))


def dangling_link(inspection: Inspection) -> Iterator[Finding]:
    graph, concepts = inspection.reading.graph, inspection.reading.concept_nodes
    for relation in set().union(*map(graph.refinements, RELATIONS)):
        for node, target in graph.stated_links.get(relation, ()):
            if (node in concepts) != (target in concepts):
                yield _dangling(inspection, node, relation, target, target if node in concepts else node)
        for node, (text, _) in graph.stated_texts.get(relation, ()):
            name = inspection.name(node)
            yield Finding(f'{name} {abbreviated(relation)} "{text}": this is text, not an IRI', (name,))
    for node, relation, target in _other_links(inspection):
        if target not in concepts and target not in inspection.resources and not target.startswith("_:"):
            yield _dangling(inspection, node, relation, target, target)
    # A table or tagged text names its targets, and its reader makes no statement of a link that it cannot resolve.
    yield from (Finding(x.message) for x in inspection.thesaurus.warnings if x.kind == "unresolved-link")


def _other_links(inspection: Inspection) -> Iterator[tuple[str, str, str]]:
    graph = inspection.reading.graph
    for relation in (SKOS + "hasTopConcept", SKOS + "member"):
        yield from ((node, relation, target) for node, targets in graph.links(relation).items() for target in targets)
    for node, heads in graph.links(SKOS + "memberList").items():
        stated = graph.links(SKOS + "member").get(node, ())
        yield from ((node, SKOS + "memberList", x) for head in heads for x in graph.items(head) if x not in stated)
    for node, targets in graph.links(DCT + "isReplacedBy").items():
        # A successor may well be in another vocabulary.
        own = [target for target in targets if split_uri(target)[0] == split_uri(node)[0]]
        yield from ((node, DCT + "isReplacedBy", target) for target in own)


def _dangling(inspection: Inspection, node: str, relation: str, target: str, missing: str) -> Finding:
    names = inspection.names([node, target])
    link = f"{names[0]} {abbreviated(relation)} {names[1]}"
    return Finding(f"{link}: {inspection.name(missing)} is not a concept of this thesaurus", names)


def malformed_label(inspection: Inspection) -> Iterator[Finding]:
    graph = inspection.reading.graph
    forms = graph.texts(SKOSXL + "literalForm")
    for kind in LABEL_PROPERTIES.values():
        for node, targets in graph.links(SKOS + kind).items():
            name = inspection.name(node)
            yield from (Finding(f"{name} has the resource <{x}> as its skos:{kind}", (name,)) for x in targets)
        for node, labels in graph.links(SKOSXL + kind).items():
            for label in labels:
                if (count := len(forms.get(label, ()))) != 1:
                    name = inspection.name(node)
                    yield Finding(f"{name} has the SKOS-XL label <{label}>, with {count} literal forms", (name,))


def untidy_label(inspection: Inspection) -> Iterator[Finding]:
    graph = inspection.reading.graph
    forms = graph.texts(SKOSXL + "literalForm")
    for kind in LABEL_PROPERTIES.values():
        extended = [(node, forms.get(x, ())) for node, labels in graph.links(SKOSXL + kind).items() for x in labels]
        for node, texts in [*graph.texts(SKOS + kind).items(), *extended]:
            for text, language in texts:
                # French sets a no-break space before some punctuation.
                if not text or tidy(text) != text.replace("\u00a0", " ").replace("\u202f", " "):
                    name, shown = inspection.name(node), quoted(repr(text)[1:-1], language)
                    yield Finding(f"{name} has the label {shown}", (name,))


def unknown_property(inspection: Inspection) -> Iterator[Finding]:
    for iri, subjects in properties_not_in_skos(inspection.reading.graph):
        name = inspection.name(subjects[0])
        message = f"{abbreviated(iri)} is not in SKOS; it is used {len(subjects):,} time(s), first on {name}"
        yield Finding(message, (name,))


def reading_problem(inspection: Inspection) -> Iterator[Finding]:
    for warning in inspection.thesaurus.warnings:
        if warning.kind not in _WARNINGS_WITH_A_RULE:
            yield Finding(warning.message)

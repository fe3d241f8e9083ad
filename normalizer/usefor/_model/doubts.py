"""What an import warns about: things that load, but probably not as their author meant."""

from collections import Counter
from collections.abc import Iterator
from urllib.parse import unquote

from usefor._model.graph import Graph
from usefor._model.hierarchy import cycles
from usefor._model.interpretation import RELATIONS, Interpretation
from usefor._model.values import Concept, LabelKind, ReadWarning, choose_label
from usefor._model.vocabulary import (
    DCT,
    PLACEHOLDER_BASE,
    SKOS,
    SKOS_PROPERTIES,
    SUPER_PROPERTIES,
    abbreviated,
)


def doubts_about_concept(concept: Concept) -> Iterator[ReadWarning]:
    preferred = [label for label in concept.labels if label.kind is LabelKind.PREFERRED]
    if not preferred:
        yield ReadWarning("no-preferred-label", f"<{concept.uri}> has no preferred label")
    for language, count in Counter(label.language for label in preferred).items() if len(preferred) > 1 else ():
        if count > 1:
            first, *others = (f'"{label.text}"' for label in preferred if label.language == language)
            yield ReadWarning(
                "several-preferred-labels",
                f"<{concept.uri}> has {count} preferred labels in {language or 'no language'}: "
                f"{first} is the descriptor, not {', '.join(others)}",
            )


def doubts_about_graph(reading: Interpretation) -> Iterator[ReadWarning]:
    graph, concepts = reading.graph, reading.concept_nodes

    def named(node: str) -> str:
        label = choose_label(reading.literals.labels(node), "")
        if node.startswith(PLACEHOLDER_BASE) and not label:
            return f'"{unquote(node.removeprefix(PLACEHOLDER_BASE))}"'
        return f'"{label.text}" <{node}>' if label else f"<{node}>"

    for name in sorted(set().union(*map(graph.refinements, (*RELATIONS, DCT + "isReplacedBy")))):
        for node, target in graph.stated_links.get(name, ()):
            if (node in concepts) != (target in concepts):
                missing = target if node in concepts else node
                link = f"{named(node)} {abbreviated(name)} {named(target)}"
                yield ReadWarning("dangling-link", f"{link}: {named(missing)} is not a concept of this thesaurus")
        for node, (text, _) in graph.stated_texts.get(name, ()):
            yield ReadWarning("dangling-link", f'{named(node)} {abbreviated(name)} "{text}": this is text, not an IRI')

    for members in cycles(graph.links(SKOS + "broader")):
        yield ReadWarning("cycle", f"broader links run in a circle through {', '.join(map(named, members[:10]))}")

    for name, subjects in properties_not_in_skos(graph):
        yield ReadWarning(
            "unknown-property",
            f"{abbreviated(name)} is not in SKOS; its {len(subjects):,} statement(s), the first on "
            f"{named(subjects[0])}, are kept but not used",
        )

    if relative := sum(node.startswith(PLACEHOLDER_BASE) for node in concepts):
        yield ReadWarning(
            "relative-iri",
            f"{relative} concept(s) have relative IRIs and no base; they are put under {PLACEHOLDER_BASE}. Give --base",
        )


def properties_not_in_skos(graph: Graph) -> Iterator[tuple[str, list[str]]]:
    """Those that a file puts in the SKOS namespace all the same, each with the subjects of its statements."""
    for stated in (graph.stated_links, graph.stated_texts):
        for name, uses in stated.items():
            if name.startswith(SKOS) and name not in SKOS_PROPERTIES and name not in SUPER_PROPERTIES:
                yield name, [subject for subject, _ in uses]

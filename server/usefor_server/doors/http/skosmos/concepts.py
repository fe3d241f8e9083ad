"""A concept's labels and its place in the hierarchy."""

from collections.abc import Iterable
from itertools import islice

from starlette.responses import Response

from usefor import InvalidInputError
from usefor._model.language_tags import primary
from usefor_proto.v1 import concepts_pb2 as pb
from usefor_server.doors.http.adapter import Question, View
from usefor_server.doors.http.skosmos.answers import Json, answer, ask, brief, holder_of, in_tree, language_of

ENTRY_TERM_KEYS = {pb.LABEL_KIND_ALTERNATIVE: "altLabel", pb.LABEL_KIND_HIDDEN: "hiddenLabel"}
_DEFAULT_LIMIT = 1_000
_SCHEME = {"@id": "skos:topConceptOf", "@type": "@id"}


def label(question: Question) -> Response:
    uri = question.required("uri")
    name, language = holder_of(question, uri), language_of(question)
    concept = question.ask("GetConcept", thesaurus=name, uri=uri, language=language).concept
    body: Json = {"uri": uri, "prefLabel": concept.pref_label}
    languages = ("", primary(language or concept.pref_label_language))
    for term in concept.labels:
        if term.kind in ENTRY_TERM_KEYS and primary(term.language) in languages:
            body.setdefault(ENTRY_TERM_KEYS[term.kind], []).append(term.text)
    return answer(question, body)


def linked(relation: str) -> View:
    def view(question: Question) -> Response:
        concept = ask(question, "GetConcept", uri=question.required("uri")).concept
        return answer(question, {"uri": concept.uri, relation: list(map(_labelled, getattr(concept, relation)))})

    return view


def children(question: Question) -> Response:
    concept = ask(question, "GetConcept", uri=question.required("uri")).concept
    return answer(question, {"uri": concept.uri, "narrower": list(map(in_tree, concept.narrower))})


def broader_transitive(question: Question) -> Response:
    found = ask(question, "GetConcept", uri=question.required("uri"), ancestor_depth=-1)
    nodes = [
        _labelled(found.concept) | _unless_empty(broader=[parent.uri for parent in found.concept.broader]),
        *(_labelled(ancestor.concept) | _unless_empty(broader=list(ancestor.broader)) for ancestor in found.ancestors),
    ]
    return _index(question, "broaderTransitive", islice(nodes, _limit(question)))


def narrower_transitive(question: Question) -> Response:
    found = ask(question, "GetConcept", uri=question.required("uri"), descendant_depth=-1)
    beneath: dict[str, list[str]] = {}
    for descendant in found.descendants:
        for parent in descendant.broader:
            beneath.setdefault(parent, []).append(descendant.concept.uri)
    concepts = [found.concept, *(descendant.concept for descendant in found.descendants)][: _limit(question)]
    nodes = (_labelled(concept) | _unless_empty(narrower=beneath.get(concept.uri, [])) for concept in concepts)
    return _index(question, "narrowerTransitive", nodes)


def hierarchy(question: Question) -> Response:
    """The concept and its ancestors, each with its children: what a tree opened at the concept shows."""
    found = ask(question, "GetConcept", uri=question.required("uri"), ancestor_depth=-1)
    ancestors = (ask(question, "GetConcept", uri=ancestor.concept.uri).concept for ancestor in found.ancestors)
    nodes = map(_opened, [found.concept, *ancestors])
    return _index(question, "broaderTransitive", nodes, top=_SCHEME, tops=_SCHEME, label="skos:prefLabel")


def _opened(concept: pb.Concept) -> Json:
    schemes = sorted(concept.top_concept_of or ([] if concept.broader else concept.schemes))
    return brief(concept) | _unless_empty(
        broader=[parent.uri for parent in concept.broader],
        narrower=[in_tree(child, "label") for child in concept.narrower],
        tops=schemes,
        top=next(iter(schemes), ""),
    )


def _index(question: Question, relation: str, nodes: Iterable[Json], **terms: object) -> Response:
    body = {"uri": question.required("uri"), relation: {node["uri"]: node for node in nodes}}
    return answer(question, body, **terms, **{relation: {"@id": f"skos:{relation}", "@container": "@index"}})


def _limit(question: Question) -> int:
    if not (limit := question.count("limit", _DEFAULT_LIMIT)):
        raise InvalidInputError("`limit` must be 1 or more.")
    return limit


def _labelled(concept: pb.Concept | pb.ConceptSummary) -> Json:
    return {"uri": concept.uri, "prefLabel": concept.pref_label}


def _unless_empty(**values: object) -> Json:
    return {key: value for key, value in values.items() if value}

"""Vocabularies, their top concepts and their groups."""

from typing import Any
from urllib.parse import quote

from starlette.responses import Response

from usefor._model.vocabulary import ISOTHES, SKOS
from usefor_proto.v1 import concepts_pb2 as pb
from usefor_proto.v1.browse_pb2 import GetThesaurusResponse
from usefor_server.doors.http.adapter import Question
from usefor_server.doors.http.skosmos.answers import (
    Json,
    answer,
    ask,
    brief,
    in_tree,
    language_of,
    pages,
    vocabularies_of,
)

_GROUP_TYPES = {pb.GROUP_KIND_COLLECTION: "skos:Collection", pb.GROUP_KIND_ARRAY: "isothes:ThesaurusArray"}
_COLLECTION_TYPES = (
    {"uri": SKOS + "Collection", "label": "Collection"},
    {"uri": ISOTHES + "ConceptGroup", "label": "Concept group", "superclass": SKOS + "Collection"},
    {"uri": ISOTHES + "ThesaurusArray", "label": "Array of sibling concepts", "superclass": SKOS + "Collection"},
)
_IDENTIFIER = "onki:vocabularyIdentifier"


def listing(question: Question) -> Response:
    found = [
        {"uri": quote(name), "id": name, "title": _title(_described(question, name))}
        for name in vocabularies_of(question)
    ]
    body = {"uri": "", "vocabularies": found}
    return answer(question, body, vocabularies="onki:hasVocabulary", id=_IDENTIFIER, title="rdfs:label")


def vocabulary(question: Question) -> Response:
    described = _described(question, question.path["vocabulary"])
    thesaurus = described.thesaurus
    # Asked with no language, the server shows descriptors in its default one.
    shown = question.ask("GetThesaurus", thesaurus=thesaurus.name, page_size=1).top_concepts
    body = {
        "uri": "",
        "id": thesaurus.name,
        "title": _title(described),
        "defaultLanguage": next(iter([*(top.pref_label_language for top in shown), *thesaurus.languages]), ""),
        "languages": list(thesaurus.languages),
        "conceptschemes": [
            {"uri": scheme.uri, "type": "skos:ConceptScheme"}
            | dict.fromkeys(("label", "prefLabel", "title"), scheme.pref_label)
            for scheme in described.schemes
        ],
    }
    terms = {"defaultLanguage": "onki:defaultLanguage", "languages": "onki:language", "label": "rdfs:label"}
    return answer(question, body, id=_IDENTIFIER, title="dct:title", conceptschemes="onki:hasConceptScheme", **terms)


def types(question: Question) -> Response:
    found = [{"uri": SKOS + "Concept", "label": "Concept"}]
    if sum(_described(question, name).thesaurus.group_count for name in vocabularies_of(question)):
        found += _COLLECTION_TYPES
    superclass = {"@id": "rdfs:subClassOf", "@type": "@id"}
    return answer(
        question, {"uri": "", "types": found}, types="onki:hasType", label="rdfs:label", superclass=superclass
    )


def top_concepts(question: Question) -> Response:
    wanted, found = question.query.get("scheme", ""), []
    for page in pages(question, "GetThesaurus"):
        schemes = [scheme.uri for scheme in page.schemes]
        for top in page.top_concepts:
            own = schemes if len(schemes) < 2 else _schemes_over(ask(question, "GetConcept", uri=top.uri).concept)
            if not wanted or wanted in own:
                found.append(in_tree(top, "label") | {"topConceptOf": wanted or next(iter(own), "")})
    body = {"uri": wanted or next(iter(schemes), ""), "topconcepts": found}
    return answer(question, body, topconcepts="skos:hasTopConcept", label="skos:prefLabel")


def groups(question: Question) -> Response:
    listed = [group for page in pages(question, "ListGroups") for group in page.groups]
    found = {g.uri: _group(g) for g in sorted(listed, key=lambda group: group.pref_label.casefold())}
    for group in listed:
        for parent in filter(found.__contains__, group.parents):
            found[parent].setdefault("childGroups", []).append(group.uri)
    terms = {"childGroups": {"@id": "skos:member", "@type": "@id"}, "hasMembers": "onki:hasMembers"}
    return answer(question, {"uri": "", "groups": list(found.values())}, groups="onki:hasGroup", **terms)


def group_members(question: Question) -> Response:
    uri = question.required("uri")
    found = list(pages(question, "GetGroup", uri=uri))
    members = [
        _group(group) | {"isSuper": True, "type": [_GROUP_TYPES.get(group.kind, "isothes:ConceptGroup")]}
        for group in found[0].subgroups
    ] + [
        brief(concept) | {"isSuper": False, "hasMembers": False, "type": ["skos:Concept"]}
        for page in found
        for concept in page.members
    ]
    return answer(question, {"uri": uri, "members": members}, members="skos:member")


def _described(question: Question, name: str) -> Any:
    return question.ask("GetThesaurus", thesaurus=name, language=language_of(question), page_size=1)


def _title(described: GetThesaurusResponse) -> str:
    """That of the main scheme, in the language asked for."""
    title = described.thesaurus.title
    translated = (s.pref_label for s in described.schemes if any(label.text == title for label in s.labels))
    return next(translated, title or described.thesaurus.name)


def _schemes_over(top: pb.Concept) -> list[str]:
    return list(top.top_concept_of or top.schemes)


def _group(group: pb.Group) -> Json:
    return brief(group) | {"hasMembers": group.concept_count + group.subgroup_count > 0}

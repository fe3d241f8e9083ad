"""XML Topic Maps, 1.0 and 2.x.

A topic map has no fixed vocabulary, so types and roles are told by their subject identifiers, ids and names.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pyoxigraph as ox

from usefor._formats.draft import Draft, Record, Role
from usefor._formats.draft.meanings import FACTS, NOTES
from usefor._formats.headings import heading
from usefor._formats.safe_xml import Element, elements, root_name
from usefor._formats.source import Reader, Source
from usefor._formats.wording import is_uri, language_named, words
from usefor._formats.xml_parts import all_at, attribute, children, local_name, place_of, text_at, text_of
from usefor._model.vocabulary import SKOS


@dataclass(frozen=True)
class _Characteristic:
    """A name or an occurrence."""

    text: str
    type: str
    scope: list[str]


@dataclass(frozen=True)
class _Topic:
    place: str
    id: str
    identifiers: list[str]
    types: list[str]
    names: list[_Characteristic]
    occurrences: list[_Characteristic]


@dataclass(frozen=True)
class _Association:
    place: str
    type: str
    members: list[tuple[str, str]]
    """Role and player."""


# The link that the other players have to the player of a role.
_ROLES = {
    "entry": r"non ?preferred|non ?descriptor|entry|used for",
    "use": r"preferred|descriptor|use",
    "broaderGeneric": r"super ?(class|type)",
    "broaderPartitive": r"whole|container",
    "broaderInstantial": r"^(class|type)$",
    "broader": r"broader|parent|superordinate|bt|tg|generic[oa]?",
}
_ASSOCIATIVE = re.compile(r"\b(related|see also|associat\w+|rt|tr|relacionado)\b")
_INFRASTRUCTURE = (
    "http://psi.ontopia.net/ontology/",
    "http://psi.topicmaps.org/",
    "http://www.techquila.com/psi/",
    "http://www.topicmaps.org/xtm/",
)


def _references(element: Element, *paths: str) -> list[str]:
    """Topics of this file by their ids, and other subjects by their addresses."""
    found = [
        attribute(child, "href") for path in paths for parent in all_at(element, path) for child in children(parent)
    ]
    return [reference.removeprefix("#") for reference in found if reference]


def _characteristic(element: Element, text: str) -> _Characteristic:
    return _Characteristic(
        text, next(iter(_references(element, "instanceOf", "type")), ""), _references(element, "scope")
    )


def _topic(element: Element) -> _Topic:
    identifiers = _references(element, "subjectIdentity") + [
        attribute(x, "href") for x in children(element, "subjectIdentifier")
    ]
    names = []
    for name in children(element, "baseName", "name"):
        names.append(_characteristic(name, text_at(name, "baseNameString") or text_at(name, "value")))
        for variant in children(name, "variant"):
            if not any("sort" in x for x in _references(variant, "parameters", "scope")):
                names += [
                    _Characteristic(text_of(x), "variant", names[-1].scope) for x in variant.iter("{*}resourceData")
                ]
    occurrences = [
        _characteristic(
            x, text_at(x, "resourceData") or "".join(attribute(r, "href") for r in children(x, "resourceRef"))
        )
        for x in children(element, "occurrence")
    ]
    return _Topic(
        place_of(element), attribute(element, "id"), identifiers, _references(element, "instanceOf"), names, occurrences
    )


def _association(element: Element) -> _Association:
    members = [
        (next(iter(_references(member, "roleSpec", "type")), ""), attribute(player, "href").removeprefix("#"))
        for member in children(element, "member", "role")
        for player in children(member, "topicRef", "subjectIndicatorRef", "subjectIdentifierRef", "resourceRef")
    ]
    return _Association(place_of(element), next(iter(_references(element, "instanceOf", "type")), ""), members)


class _TopicMap:
    def __init__(self, source: Source) -> None:
        self.draft = Draft(source)
        self._topics: list[_Topic] = []
        self._associations: list[_Association] = []
        for element in elements(source, "topic", "association"):
            if local_name(element) == "topic":
                self._topics.append(_topic(element))
            else:
                self._associations.append(_association(element))
        self._known = {key: topic for topic in self._topics for key in (*topic.identifiers, topic.id)}
        self._records: dict[str, Record] = {}

    def read(self) -> Iterator[ox.Quad]:
        terms = self._terms()
        for topic in self._topics:
            if topic.id in terms:
                record = self.draft.add(self._record(topic, Role.UNSTATED))
                self._records.update(dict.fromkeys([topic.id, *topic.identifiers], record))
            elif self._is_a(topic, SKOS + "ConceptScheme"):
                self.draft.add(self._record(topic, Role.SCHEME))
            else:
                self.draft.leave_unread("topics that are not terms, such as types and roles")
        for topic in self._topics:
            for type_ in topic.types if topic.id in terms else ():
                self._records[topic.id].add("broaderInstantial", "", target=self._records.get(type_))
        for association in self._associations:
            self._associate(association)
        return self.draft.statements()

    def _is_a(self, topic: _Topic, class_: str) -> bool:
        return any(
            type_ == class_ or (type_ in self._known and class_ in self._known[type_].identifiers)
            for type_ in topic.types
        )

    def _terms(self) -> set[str]:
        """The SKOS concepts if there are any; else the named topics that are not the map's own machinery."""
        if concepts := {topic.id for topic in self._topics if self._is_a(topic, SKOS + "Concept")}:
            return concepts
        players = {player for association in self._associations for _, player in association.members}
        machinery = {type_ for topic in self._topics for type_ in topic.types} - players
        for topic in self._topics:
            machinery.update(key for x in (*topic.names, *topic.occurrences) for key in (x.type, *x.scope))
        machinery.update(key for x in self._associations for key in (x.type, *(role for role, _ in x.members)))
        return {
            topic.id
            for topic in self._topics
            if topic.names
            and machinery.isdisjoint([topic.id, *topic.identifiers])
            and not any(x.startswith(_INFRASTRUCTURE) for x in topic.identifiers)
            and (topic.id in players or topic.id not in ("related-terms", "related-term"))
        }

    def _called(self, reference: str) -> list[str]:
        topic = self._known.get(reference)
        addresses = (
            [*sorted(topic.identifiers, key=lambda x: not x.startswith(SKOS)), topic.id] if topic else [reference]
        )
        names = [name.text for name in topic.names if not name.scope] if topic else []
        return [*(re.split("[#/]", address.rstrip("/"))[-1] for address in addresses), *names]

    def _meaning(self, reference: str, wanted: set[str]) -> str:
        return next((found.meaning for found in map(heading, self._called(reference)) if found.meaning in wanted), "")

    def _property(self, reference: str) -> str:
        topic = self._known.get(reference)
        addresses = filter(is_uri, topic.identifiers if topic else [reference])
        return next(addresses, "") or self.draft.mint.property(self._called(reference)[-1] or "occurrence")

    def _language(self, scope: list[str]) -> str:
        return next(filter(None, (language_named(name) for theme in scope for name in self._called(theme))), "")

    def _record(self, topic: _Topic, role: Role) -> Record:
        uri = min(filter(is_uri, topic.identifiers), default="")
        record = Record(topic.place, id="" if uri else topic.id, uri=uri, role=role)
        named: set[str] = set()
        for name in sorted(topic.names, key=lambda name: len(name.scope)):
            language = self._language(name.scope)
            kinds = (self._meaning(key, {"altLabel", "hiddenLabel"}) for key in (name.type, *name.scope))
            meaning = next(filter(None, kinds), "altLabel" if language in named else "term")
            if meaning == "term":
                named.add(language)
            record.add(meaning, name.text, language)
        for occurrence in topic.occurrences:
            meaning = self._meaning(occurrence.type, {*NOTES, *FACTS}) or self._property(occurrence.type)
            record.add(meaning, occurrence.text, self._language(occurrence.scope))
        if any(self._meaning(type_, {"altLabel"}) for type_ in topic.types):
            record.role = Role.ENTRY_TERM
        return record

    def _role(self, reference: str) -> str:
        phrases = [" ".join(words(name)) for name in self._called(reference)]
        return next(
            (role for role, pattern in _ROLES.items() if any(re.search(rf"\b(?:{pattern})\b", x) for x in phrases)), ""
        )

    def _associate(self, association: _Association) -> None:
        members = [
            (self._role(role), self._records[player]) for role, player in association.members if player in self._records
        ]
        missing = [player for _, player in association.members if player not in self._known]
        if members and missing:
            self.draft.source.warn(
                "unresolved-link",
                f'{association.place}: "{members[0][1].name}" is linked to {missing[0]}, which is not in the file',
            )
        if len(members) < 2:
            return
        leading = [(role, record) for role, record in members if role not in ("", "entry")]
        entries = [record for role, record in members if role == "entry"]
        if not leading and entries:
            leading = [("use", record) for role, record in members if role != "entry"]
        if not leading or len(leading) == len(members):
            is_related = any(_ASSOCIATIVE.search(" ".join(words(name))) for name in self._called(association.type))
            leading = [("related" if is_related else self._property(association.type), members[-1][1])]
        followers = dict.fromkeys(record for _, record in members).keys() - {record for _, record in leading}
        if len(leading) * len(followers) > 100 * len(members):
            raise self.draft.source.error("the association links too many topics to each other.", association.place)
        for meaning, target in leading:
            for record in followers:
                record.add(meaning, "", target=target)


XTM = Reader("xtm", lambda source: root_name(source) == "topicMap", lambda source: _TopicMap(source).read())

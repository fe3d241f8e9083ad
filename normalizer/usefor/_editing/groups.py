"""Changes to collections, concept groups, microthesauri and arrays."""

import hashlib
from collections.abc import Sequence

from usefor._editing.creation import create
from usefor._editing.workspace import IntegrityError, Workspace
from usefor._model.graph import node_name
from usefor._model.hierarchy import reachable
from usefor._model.values import Group, GroupKind, Label
from usefor._model.vocabulary import ISOTHES, RDF, SKOS, UNESKOS

_CLASSES = {
    GroupKind.COLLECTION: SKOS + "Collection",
    GroupKind.CONCEPT_GROUP: ISOTHES + "ConceptGroup",
    GroupKind.MICROTHESAURUS: ISOTHES + "ConceptGroup",
    GroupKind.ARRAY: ISOTHES + "ThesaurusArray",
}
_MEMBER_LIST, _NIL = SKOS + "memberList", RDF + "nil"
_DOWNWARDS = (SKOS + "member", ISOTHES + "subGroup", UNESKOS + "hasMainConcept")
_UPWARDS = (UNESKOS + "memberOf", ISOTHES + "superGroup", UNESKOS + "mainConceptOf")


def add_group(work: Workspace, uri: str, labels: Sequence[Label], kind: GroupKind | None, ordered: bool) -> str:
    scheme = create(work, uri, SKOS + "Collection", labels)
    work.add(uri, RDF + "type", _CLASSES[kind or GroupKind.COLLECTION])
    if kind is GroupKind.MICROTHESAURUS and scheme:
        work.add(uri, ISOTHES + "microThesaurusOf", scheme)
    if ordered:
        work.add(uri, RDF + "type", SKOS + "OrderedCollection")
        work.add(uri, _MEMBER_LIST, _NIL)
    return f"Add the group {work.name(uri)}"


def remove_group(work: Workspace, uri: str) -> str:
    group, name = _group(work, uri), work.name(uri)
    for parent in group.parents:
        remove_member(work, parent, uri)
    if group.ordered:
        _write_order(work, uri, [])
    work.remove([*work.about(uri), *work.pointing_at(uri)])
    return f"Remove the group {name}"


def add_member(work: Workspace, uri: str, member: str, position: int = 0) -> str:
    """For a member of an ordered group, a position moves it."""
    group = _group(work, uri)
    if member in group.members and not (group.ordered and position):
        raise IntegrityError(f"{work.name(member)} is already in {work.name(uri)}.")
    if not isinstance(work.resource(member), Group):
        work.concept_in_use(member)
    elif uri in (member, *reachable([member], lambda step: getattr(work.find(step), "members", ()))):
        raise IntegrityError(f"{work.name(uri)} is inside {work.name(member)}, so this would make a cycle.")
    if group.ordered:
        order = [other for other in group.members if other != member]
        order.insert(position - 1 if position else len(order), member)
        _write_order(work, uri, order)
    work.add(uri, SKOS + "member", member)
    return f"Put {work.name(member)} in the group {work.name(uri)}"


def remove_member(work: Workspace, uri: str, member: str, position: int = 0) -> str:
    """It takes the fields of the same message as `add_member`, and has no use for the position."""
    group = _group(work, uri)
    if member not in group.members:
        raise IntegrityError(f"{work.name(member)} is not in {work.name(uri)}.")
    if group.ordered:
        _write_order(work, uri, [other for other in group.members if other != member])
    work.remove(quad for quad in work.about(uri, _DOWNWARDS) if node_name(quad.object) == member)
    work.remove(quad for quad in work.about(member, _UPWARDS) if node_name(quad.object) == uri)
    return f"Take {work.name(member)} out of the group {work.name(uri)}"


def groups_of(work: Workspace, member: str) -> list[str]:
    candidates = (work.find(uri) for uri in sorted({*work.thesaurus.groups, *work.touched}))
    return [group.uri for group in candidates if isinstance(group, Group) and member in group.members]


def _group(work: Workspace, uri: str) -> Group:
    if not isinstance(group := work.resource(uri), Group):
        raise IntegrityError(f"{work.name(uri)} is not a group.")
    return group


def _write_order(work: Workspace, uri: str, members: list[str]) -> None:
    old = work.about(uri, [_MEMBER_LIST])
    heads = [node_name(quad.object) for quad in old]
    rest = reachable(heads, lambda cell: [node_name(quad.object) for quad in work.about(cell, [RDF + "rest"])])
    work.remove([*old, *(quad for cell in {*heads, *rest} - {_NIL} for quad in work.about(cell))])
    prefix = hashlib.sha256(uri.encode()).hexdigest()[:12]
    cells = [*(f"_:list{prefix}n{place}" for place in range(len(members))), _NIL]
    work.add(uri, _MEMBER_LIST, cells[0])
    for place, member in enumerate(members):
        work.add(cells[place], RDF + "first", member)
        work.add(cells[place], RDF + "rest", cells[place + 1])

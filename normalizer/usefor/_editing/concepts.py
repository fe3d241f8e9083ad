"""Adding, deprecating and merging concepts."""

from collections.abc import Sequence
from contextlib import suppress

import pyoxigraph as ox

from usefor._editing import groups, labels, links
from usefor._editing.creation import create
from usefor._editing.workspace import IntegrityError, Workspace
from usefor._model.values import Concept, Label, LabelKind
from usefor._model.vocabulary import DCT, OWL, SKOS


def add_concept(work: Workspace, uri: str, labels: Sequence[Label], broader: Sequence[str]) -> str:
    create(work, uri, SKOS + "Concept", labels, near=broader)
    for parent in dict.fromkeys(broader):
        links.add_link(work, uri, links.BROADER, parent)
    links.mark_top(work, uri)
    return f"Add the concept {work.name(uri, labels[0].language)}"


def deprecate(work: Workspace, uri: str, replaced_by: Sequence[str]) -> str:
    concept, successors = work.concept_in_use(uri), list(dict.fromkeys(replaced_by))
    if uri in [work.concept_in_use(successor).uri for successor in successors]:
        raise IntegrityError(f"{work.name(uri)} cannot replace itself. Choose another concept.")
    work.add(uri, OWL + "deprecated", ox.Literal(True))
    for successor in successors:
        work.add(uri, DCT + "isReplacedBy", successor)
    _detach(work, concept)
    for child in concept.narrower:
        if len(successors) == 1:
            _link_if_sound(work, child, links.BROADER, successors[0])
        if len(successors) != 1 or successors[0] not in work.concept(child).broader:
            for parent in concept.broader:
                _link_if_sound(work, child, links.BROADER, parent)
    in_favour = f" in favour of {' and '.join(map(work.name, successors))}" if successors else ""
    return f"Deprecate {work.name(uri)}{in_favour}"


def merge(work: Workspace, uri: str, into: str, drop_labels: bool) -> str:
    concept, memberships = work.concept_in_use(uri), groups.groups_of(work, uri)
    sentence = f"Merge {work.name(uri)} into {work.name(into)}"
    deprecate(work, uri, [into])
    moved = [
        *((link.property, link.target) for link in (*concept.relations, *concept.mappings)),
        *((links.BROADER, parent) for parent in concept.broader if parent not in links.ancestors(work, into)),
        *((links.RELATED, other) for other in concept.related),
    ]
    for name, target in moved:
        _link_if_sound(work, into, name, target)
    for group in memberships:
        with suppress(IntegrityError):
            groups.add_member(work, group, into)
    for label in concept.labels:
        if drop_labels:
            labels.erase_label(work, uri, label)
        else:
            _inherit(work, into, label)
    if drop_labels:
        # It keeps a name for those who look up its URI, in a form that no text is matched against.
        work.add(uri, SKOS + "historyNote", labels.literal(f"Was: {concept.pref_label().text}", "en"))
    return sentence


def _detach(work: Workspace, concept: Concept) -> None:
    relations = {links.BROADER: concept.broader, links.NARROWER: concept.narrower, links.RELATED: concept.related}
    for name, targets in relations.items():
        for target in targets:
            links.erase_link(work, concept.uri, name, target)
    for link in concept.relations:
        links.erase_link(work, concept.uri, link.property, link.target)
    for group in groups.groups_of(work, concept.uri):
        groups.remove_member(work, group, concept.uri)
    links.mark_top(work, concept.uri)


def _link_if_sound(work: Workspace, uri: str, name: str, target: str) -> None:
    """A link that would break a rule is left out, as the preview shows."""
    with suppress(IntegrityError):
        links.add_link(work, uri, name, target)


def _inherit(work: Workspace, uri: str, label: Label) -> None:
    """A descriptor stays one only in a language in which the concept has none."""
    for kind in dict.fromkeys([label.kind, LabelKind.ALTERNATIVE]):
        with suppress(IntegrityError):
            labels.add_label(work, uri, label.text, label.language, kind)
            return

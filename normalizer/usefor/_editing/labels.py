"""Changes to labels, plain or SKOS-XL.

Adding, removing and promoting a label take the fields of one message, so each has a `kind`; only adding uses it.
"""

import hashlib
from collections.abc import Iterator
from itertools import takewhile

import pyoxigraph as ox

from usefor._editing.workspace import IntegrityError, Workspace
from usefor._errors import InvalidInputError, LimitError
from usefor._label_search import search_labels, sort_key
from usefor._model.graph import node_name
from usefor._model.literals import LABEL_PROPERTIES, tidy
from usefor._model.values import Concept, Label, LabelKind
from usefor._model.vocabulary import ISOTHES, RDF, SKOS, SKOSXL
from usefor._text.folding import lowered

MAX_LABEL_CHARACTERS = 1_000
ROLES = {LabelKind.PREFERRED: "descriptor", LabelKind.ALTERNATIVE: "entry term", LabelKind.HIDDEN: "hidden label"}

_LITERAL_FORM = SKOSXL + "literalForm"
_PREFERRED_TERM, _ENTRY_TERM = ISOTHES + "PreferredTerm", ISOTHES + "SimpleNonPreferredTerm"


def add_label(work: Workspace, uri: str, text: str, language: str, kind: LabelKind | None = None) -> str:
    label = Label(checked_text(text), work.language(language), kind or LabelKind.ALTERNATIVE)
    name = work.name(uri, language)
    if same := _own(work, uri, label.text, label.language):
        raise IntegrityError(f'"{label.text}" is already the {ROLES[same.kind]} of {name}.')
    if label.kind is LabelKind.PREFERRED and (descriptor := _descriptors(work, uri, label.language)):
        raise IntegrityError(
            f'There can be one descriptor a language, and {name} has "{descriptor[0].text}". '
            f'Add "{label.text}" as an entry term, or make it the descriptor in place of that one.'
        )
    refuse_clash(work, uri, label)
    _write_label(work, uri, label)
    return f'Add the {ROLES[label.kind]} "{label.text}"{_in(label)} to {name}'


def remove_label(work: Workspace, uri: str, text: str, language: str, kind: LabelKind | None = None) -> str:
    label, name = _existing(work, uri, text, language), work.name(uri, language)
    if [x for x in work.resource(uri).labels if x.kind is LabelKind.PREFERRED] == [label]:
        raise IntegrityError(f"{name} would have no descriptor. Make another term the descriptor first.")
    erase_label(work, uri, label)
    return f'Remove the {ROLES[label.kind]} "{label.text}"{_in(label)} from {name}'


def set_descriptor(work: Workspace, uri: str, text: str, language: str, kind: LabelKind | None = None) -> str:
    wanted = Label(checked_text(text), work.language(language))
    old = [label for label in _descriptors(work, uri, wanted.language) if label.text != wanted.text]
    own, name = _own(work, uri, wanted.text, wanted.language), work.name(uri, language)
    if own and own.kind is LabelKind.PREFERRED and not old:
        raise IntegrityError(f'"{wanted.text}" is already the descriptor.')
    refuse_clash(work, uri, wanted)
    for label in old:
        _change_kind(work, uri, label, LabelKind.ALTERNATIVE)
    if own:
        _change_kind(work, uri, own, LabelKind.PREFERRED)
    else:
        _write_label(work, uri, wanted)
    return f'Make "{wanted.text}"{_in(wanted)} the descriptor {"in place of" if old else "of"} {name}'


def rename_label(work: Workspace, uri: str, text: str, language: str, new_text: str) -> str:
    label = _existing(work, uri, text, language)
    renamed = Label(checked_text(new_text), label.language, label.kind)
    if same := _own(work, uri, renamed.text, renamed.language):
        raise IntegrityError(f'"{renamed.text}" is already the {ROLES[same.kind]} of {work.name(uri, language)}.')
    refuse_clash(work, uri, renamed)
    for quad in _statements(work, uri, label):
        forms = [quad] if isinstance(quad.object, ox.Literal) else work.about(node_name(quad.object), [_LITERAL_FORM])
        for form in (form for form in forms if _says(work, form, label)):
            work.add(node_name(form.subject), form.predicate.value, literal(renamed.text, renamed.language))
            work.remove([form])
    return f'Rename the {ROLES[label.kind]} "{label.text}"{_in(label)} to "{renamed.text}"'


def checked_text(text: str, limit: int = MAX_LABEL_CHARACTERS) -> str:
    if len(text) > limit:
        raise LimitError(f"The text has {len(text):,} characters and the limit is {limit:,}.")
    if not tidy(text):
        raise InvalidInputError("The text is empty.")
    return tidy(text)


def literal(text: str, language: str = "") -> ox.Literal:
    try:
        return ox.Literal(text, language=language or None)
    except ValueError:
        raise InvalidInputError(f"{language!r} is not a language tag. Use a code such as es, ca or en-GB.") from None


def _write_label(work: Workspace, uri: str, label: Label) -> None:
    """In SKOS-XL, for a resource that has its labels only so."""
    name, value = LABEL_PROPERTIES[label.kind], literal(label.text, label.language)
    plain, extended = (work.about(uri, [ns + x for x in LABEL_PROPERTIES.values()]) for ns in (SKOS, SKOSXL))
    if plain or not extended:
        work.add(uri, SKOS + name, value)
        return
    node = f"{uri}-label-{hashlib.sha256(str(value).encode()).hexdigest()[:10]}"
    work.add(uri, SKOSXL + name, node)
    work.add(node, RDF + "type", SKOSXL + "Label")
    work.add(node, _LITERAL_FORM, value)


def erase_label(work: Workspace, uri: str, label: Label) -> None:
    for quad in _statements(work, uri, label):
        work.remove([quad])
        node = node_name(quad.object)
        if not isinstance(quad.object, ox.Literal) and (node.startswith("_:") or not work.pointing_at(node)):
            work.remove(work.about(node))


def refuse_clash(work: Workspace, uri: str, label: Label) -> None:
    if isinstance(work.find(uri), Concept | None) and (owner := _descriptor_owner(work, label, other_than=uri)):
        raise IntegrityError(
            f'"{label.text}" is the descriptor of <{owner}>. Tell them apart with a qualifier in brackets, '
            "or merge the two concepts."
        )


def _descriptor_owner(work: Workspace, label: Label, other_than: str) -> str | None:
    """The concept in use, if there is one, that has this text as its descriptor."""
    hits = search_labels(work.thesaurus, label.text, label.language)
    alike = takewhile(lambda hit: sort_key(hit.label.text) == sort_key(label.text), hits)
    for uri in sorted({*(hit.concept.uri for hit in alike), *work.touched} - {other_than}):
        concept = work.find(uri)
        if isinstance(concept, Concept) and not concept.deprecated:
            texts = (x.text for x in concept.labels if x.kind is LabelKind.PREFERRED and x.language == label.language)
            if lowered(label.text) in map(lowered, texts):
                return uri
    return None


def _change_kind(work: Workspace, uri: str, label: Label, kind: LabelKind) -> None:
    for quad in _statements(work, uri, label):
        work.remove([quad])
        if isinstance(quad.object, ox.Literal):
            work.add(uri, SKOS + LABEL_PROPERTIES[kind], quad.object)
            continue
        node = node_name(quad.object)
        work.add(uri, SKOSXL + LABEL_PROPERTIES[kind], node)
        if typed := [
            q for q in work.about(node, [RDF + "type"]) if node_name(q.object) in (_PREFERRED_TERM, _ENTRY_TERM)
        ]:
            work.remove(typed)
            work.add(node, RDF + "type", _PREFERRED_TERM if kind is LabelKind.PREFERRED else _ENTRY_TERM)


def _statements(work: Workspace, uri: str, label: Label) -> list[ox.Quad]:
    def stated(namespace: str) -> Iterator[ox.Quad]:
        for quad in work.about(uri, work.schema.refinements(namespace + LABEL_PROPERTIES[label.kind])):
            forms = [quad] if namespace == SKOS else work.about(node_name(quad.object), [_LITERAL_FORM])
            if any(_says(work, form, label) for form in forms):
                yield quad

    # A name such as rdfs:label stands in for a descriptor only where there is none.
    return [*stated(SKOS), *stated(SKOSXL)] or [quad for quad in work.about(uri) if _says(work, quad, label)]


def _says(work: Workspace, quad: ox.Quad, label: Label) -> bool:
    value = quad.object
    if not isinstance(value, ox.Literal):
        return False
    return tidy(value.value) == label.text and work.language_of(value) == label.language


def _own(work: Workspace, uri: str, text: str, language: str) -> Label | None:
    return next((x for x in work.resource(uri).labels if (x.text, x.language) == (text, language)), None)


def _existing(work: Workspace, uri: str, text: str, language: str) -> Label:
    if not (label := _own(work, uri, tidy(text), work.language(language))):
        raise IntegrityError(f'{work.name(uri, language)} has no label "{text[:200]}" in {language or "no language"}.')
    return label


def _descriptors(work: Workspace, uri: str, language: str) -> list[Label]:
    return [x for x in work.resource(uri).labels if x.kind is LabelKind.PREFERRED and x.language == language]


def _in(label: Label) -> str:
    return f" ({label.language})" if label.language else ""

"""Changes to notes, notations and metadata."""

import re

import pyoxigraph as ox

from usefor._editing.labels import checked_text, literal
from usefor._editing.workspace import IntegrityError, Workspace, checked_iri
from usefor._errors import InvalidInputError
from usefor._model.graph import node_name
from usefor._model.literals import tidy
from usefor._model.values import Scheme
from usefor._model.vocabulary import ISOTHES, NOTE_KINDS, OWL, RDF, RDFS, SKOS, SKOSXL, UNESKOS, abbreviated, expanded

MAX_NOTE_CHARACTERS = 20_000
_NOT_METADATA = (SKOS, SKOSXL, ISOTHES, UNESKOS, RDF, RDFS + "sub", OWL + "inverseOf")


def add_note(work: Workspace, uri: str, kind: str, text: str, language: str) -> str:
    kind, name = _note_kind(kind), work.name(work.resource(uri).uri, language)
    checked_text(text, MAX_NOTE_CHARACTERS)
    if _saying(work, uri, SKOS + kind, text, language):
        raise IntegrityError(f"{name} already has that {kind}.")
    lines = "\n".join(map(tidy, text.strip().splitlines()))
    work.add(uri, SKOS + kind, literal(lines, work.language(language)))
    return f"Add a note ({kind}) to {name}"


def remove_note(work: Workspace, uri: str, kind: str, text: str, language: str) -> str:
    kind, name = _note_kind(kind), work.name(work.resource(uri).uri, language)
    _remove(work, _saying(work, uri, SKOS + kind, text, language), f"{name} has no such {kind}.")
    return f"Remove a note ({kind}) from {name}"


def add_notation(work: Workspace, uri: str, notation: str) -> str:
    notation = checked_text(notation)
    work.resource(uri)
    stated = work.thesaurus._statements.saying(SKOS + "notation", notation)
    for other in sorted({*(node_name(quad.subject) for quad in stated), *work.touched, uri}):
        if (found := work.find(other)) and notation in found.notations:
            raise IntegrityError(f"The notation {notation} already belongs to {work.name(other)}. Choose another.")
    work.add(uri, SKOS + "notation", literal(notation))
    return f"Give {work.name(uri)} the notation {notation}"


def remove_notation(work: Workspace, uri: str, notation: str) -> str:
    name = work.name(work.resource(uri).uri)
    _remove(work, _saying(work, uri, SKOS + "notation", notation, None), f"{name} has no notation {notation[:80]}.")
    return f"Remove the notation {notation} from {name}"


def add_metadata(work: Workspace, uri: str, property: str, value: str, language: str) -> str:
    scheme, name, value = _scheme(work, uri), _metadata_property(property), checked_text(value, MAX_NOTE_CHARACTERS)
    if _saying(work, scheme, name, value, language):
        raise IntegrityError(f"The thesaurus already has that {abbreviated(name)}.")
    is_address = not language and re.fullmatch(r"https?://\S+", value)
    work.add(
        scheme, name, checked_iri(value) if is_address else literal(value, work.language(language) if language else "")
    )
    return f"Add {abbreviated(name)} to the metadata"


def remove_metadata(work: Workspace, uri: str, property: str, value: str, language: str) -> str:
    name = _metadata_property(property)
    stated = _saying(work, _scheme(work, uri), name, value, language)
    _remove(work, stated, f"The thesaurus has no such {abbreviated(name)}.")
    return f"Remove {abbreviated(name)} from the metadata"


def _saying(work: Workspace, uri: str, name: str, text: str, language: str | None) -> list[ox.Quad]:
    """The statements that give this text, directly, through an rdf:value or as an address."""

    def says(quad: ox.Quad) -> bool:
        if isinstance(value := quad.object, ox.Literal):
            is_in_language = language is None or work.language_of(value) == work.language(language)
            return is_in_language and tidy(value.value) == tidy(text)
        return node_name(value) == text or any(map(says, work.about(node_name(value), [RDF + "value"])))

    return list(filter(says, work.about(uri, work.schema.refinements(name))))


def _remove(work: Workspace, quads: list[ox.Quad], if_none: str) -> None:
    if not quads:
        raise IntegrityError(if_none)
    work.remove(quads)
    for quad in quads:
        if isinstance(quad.object, ox.BlankNode):
            work.remove(work.about(node_name(quad.object)))


def _note_kind(kind: str) -> str:
    if kind and kind not in NOTE_KINDS:
        raise InvalidInputError(f"{kind[:80]!r} is not a kind of note. They are: {', '.join(NOTE_KINDS)}.")
    return kind or "scopeNote"


def _scheme(work: Workspace, uri: str) -> str:
    schemes = list(work.thesaurus.schemes)
    if not uri and len(schemes) == 1:
        return schemes[0]
    if not isinstance(work.find(uri), Scheme):
        raise IntegrityError(f"Metadata belongs to a scheme. The schemes are: {', '.join(schemes[:20]) or 'none'}.")
    return uri


def _metadata_property(name: str) -> str:
    iri = checked_iri(expanded(name))
    if iri.startswith(_NOT_METADATA):
        raise IntegrityError(f"{abbreviated(iri)} is not metadata. Use a property such as dct:publisher.")
    return iri

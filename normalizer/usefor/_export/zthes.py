"""Zthes 1.0: a record for each descriptor, each of its translations, and each entry term."""

from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape, quoteattr

from usefor._export.terms import Terms, alphabetically
from usefor._export.writer import Export
from usefor._formats.draft.minting import Mint
from usefor._model.values import Concept, Label, LabelKind
from usefor._model.vocabulary import DC, SKOS

_Term = tuple[str, Label, str]
"""Identifier, name and type."""

_PLAIN_RELATIONS = ("BT", "NT", "RT", "USE", "UF", "LE")


def write_zthes(export: Export) -> bytes:
    terms = Terms(export)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f'<Zthes xmlns:dc="{DC}">']
    if len(terms.thesaurus.schemes) == 1:
        (scheme,) = terms.thesaurus.schemes.values()
        title = _element("dc:title", terms.headword(scheme).text)
        lines.append(f"  <thes>{title}{_element('dc:identifier', scheme.uri)}</thes>")
    for concept in terms.concepts:
        lines += _descriptor_records(terms, concept)
    for label in sorted(terms.entry_terms, key=alphabetically):
        uses = [_relation("USE", _descriptor(terms, uri)) for uri in terms.entry_terms[label]]
        lines += _record(_entry_term(label), uses)
    for compound in terms.thesaurus.compounds:
        uses = [_relation("USE+", _descriptor(terms, uri)) for uri in compound.concepts]
        lines += _record(_entry_term(compound.label, compound.concepts), uses)
    return "\n".join([*lines, "</Zthes>", ""]).encode()


def _descriptor(terms: Terms, uri: str) -> _Term:
    return uri, terms.headwords[uri], "PT"


def _entry_term(label: Label, parts: Iterable[str] = ()) -> _Term:
    return Mint("").from_name(label.text, "label", [label.language, *parts]), label, "ND"


def _descriptor_records(terms: Terms, concept: Concept) -> Iterator[str]:
    descriptor = _descriptor(terms, concept.uri)
    # The reader gives a concept the shortest identifier of its records, which is then its URI.
    others = [x for x in concept.labels if x.kind is LabelKind.PREFERRED and x != descriptor[1]]
    translations = [(f"{concept.uri}@{x.language}.{number}", x, "PT") for number, x in enumerate(others, 1)]
    relations = [
        *(_relation("LE", translation) for translation in translations),
        *(_relation("UF", _entry_term(x)) for x in concept.labels if x.kind is LabelKind.ALTERNATIVE),
        *(_relation("hiddenLabel", ("", x, "ND")) for x in concept.labels if x.kind is LabelKind.HIDDEN),
        # Other programs know BT but not X-BTG, so a link of a special kind is given both ways.
        *(_relation(x, _descriptor(terms, uri)) for tag, uri in terms.links(concept) for x in sorted({tag[:2], tag})),
        *(_relation("replacedBy", _descriptor(terms, uri)) for uri in concept.replaced_by),
    ]
    yield from _record(descriptor, [*_fields(terms, concept), *relations])
    for translation in translations:
        yield from _record(translation, [_relation("LE", descriptor)])


def _fields(terms: Terms, concept: Concept) -> Iterator[str]:
    yield from (_element("termCategory", name.text) for name in terms.group_names(concept))
    if concept.deprecated:
        yield _element("termStatus", "deactivated")
    for note in concept.notes:
        is_foreign = note.language != terms.headwords[concept.uri].language
        yield _note(note.kind, note.text, f" xml:lang={quoteattr(note.language)}" if is_foreign else "")
    yield from (_note("notation", notation) for notation in concept.notations)
    yield from (_note(link.property.removeprefix(SKOS), link.target) for link in concept.mappings)


def _note(label: str, text: str, attributes: str = "") -> str:
    return f'<termNote label="{label}"{attributes}>{escape(text)}</termNote>'


def _record(term: _Term, parts: list[str]) -> list[str]:
    return ["  <term>", *(f"    {part}" for part in (*_identity(term), *parts)), "  </term>"]


def _relation(kind: str, target: _Term) -> str:
    """Zthes lets a thesaurus add relation types of its own, if they start with X-."""
    name = kind if kind in _PLAIN_RELATIONS else f"X-{kind}"
    return f"<relation>{_element('relationType', name)}{''.join(_identity(target))}</relation>"


def _identity(term: _Term) -> list[str]:
    id_, label, type_ = term
    parts = [_element("termId", id_), _element("termName", label.text), _element("termType", type_)]
    return [*parts, _element("termLanguage", label.language)] if label.language else parts


def _element(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"

"""The alphabetical display of ISO 2788, as tagged text."""

from collections.abc import Iterator

from usefor._export.terms import Terms, alphabetically
from usefor._export.writer import Export
from usefor._model.values import Concept, LabelKind
from usefor._model.vocabulary import SKOS

_LABEL_TAGS = {LabelKind.PREFERRED: "TERM", LabelKind.ALTERNATIVE: "UF", LabelKind.HIDDEN: "HL"}
_NOTE_TAGS = {"scopeNote": "SN", "definition": "DF", "historyNote": "HN"}

_Line = tuple[str, str]


def write_tagged(export: Export) -> bytes:
    terms = Terms(export)
    entries = [(terms.headwords[concept.uri], list(_descriptor(terms, concept))) for concept in terms.concepts]
    # Entry terms in other languages stand under their descriptors only.
    entries += [
        (label, [("USE", _reference(terms, uri)) for uri in uris])
        for label, uris in terms.entry_terms.items()
        if label.language == terms.language
    ]
    entries += [
        (compound.label, [("USE+", _reference(terms, uri)) for uri in compound.concepts])
        for compound in terms.thesaurus.compounds
    ]
    entries.sort(key=lambda entry: alphabetically(entry[0]))
    blocks = [f"%baselang {terms.language}\n"] if terms.language else ["%encoding utf-8\n"]
    for headword, lines in entries:
        if headword.language != terms.language:
            lines.insert(0, ("LANGUAGE", headword.language or "und"))
        blocks.append("".join([f"{headword.text}\n", *(f"\t{tag}: {' '.join(text.split())}\n" for tag, text in lines)]))
    return "\n".join(blocks).encode()


def _descriptor(terms: Terms, concept: Concept) -> Iterator[_Line]:
    def tagged(tag: str, language: str) -> str:
        return tag if language == terms.language else f"{tag}@{language or 'und'}"

    yield "URI", concept.uri
    yield from (("NOTATION", notation) for notation in concept.notations)
    for kind, tag in _LABEL_TAGS.items():
        for label in sorted(concept.labels, key=lambda label: label.language):
            if label.kind is kind and label != terms.headwords[concept.uri]:
                yield tagged(tag, label.language), label.text
    yield from ((tagged("UF+", label.language), label.text) for label in terms.compounds_of.get(concept.uri, ()))
    yield from ((tagged(_NOTE_TAGS.get(note.kind, note.kind), note.language), note.text) for note in concept.notes)
    yield from ((tagged("MT", name.language), name.text) for name in terms.group_names(concept))
    yield from ((tag, _reference(terms, uri)) for tag, uri in terms.links(concept))
    yield from ((link.property.removeprefix(SKOS), link.target) for link in concept.mappings)
    if concept.deprecated:
        yield "STATUS", "deprecated"
        yield from (("replacedBy", _reference(terms, uri)) for uri in concept.replaced_by)


def _reference(terms: Terms, uri: str) -> str:
    """With the URI where the headword alone could be taken for another, or for a list."""
    text = terms.headwords[uri].text
    return f"{text} <{uri}>" if terms.is_homograph(uri) or text.endswith(">") else text

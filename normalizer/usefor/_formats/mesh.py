"""The XML of Medical Subject Headings: descriptors, qualifiers and supplementary concepts."""

from collections.abc import Iterator

import pyoxigraph as ox

from usefor._formats.draft import Draft, Record, Role
from usefor._formats.safe_xml import Element, elements, root_name
from usefor._formats.source import Reader, Source
from usefor._formats.wording import language_named
from usefor._formats.xml_parts import all_at, children, local_name, place_of, text_at, text_of

_MESH = "http://id.nlm.nih.gov/mesh/"
_VOCABULARY = _MESH + "vocab#"
_KINDS = {"DescriptorRecord": "Descriptor", "QualifierRecord": "Qualifier", "SupplementalRecord": "SupplementalRecord"}
_NOTES = {
    "Annotation": "editorialNote",
    "HistoryNote": "historyNote",
    "PublicMeSHNote": "changeNote",
    "OnlineNote": "note",
    "ConsiderAlso": "note",
    "Note": "scopeNote",
}
_DATES = {"DateCreated": "created", "DateRevised": "modified", "DateEstablished": _VOCABULARY + "dateEstablished"}
_LINKS = {"SeeRelatedList": "related", "HeadingMappedToList": "broader"}


def _read(source: Source) -> Iterator[ox.Quad]:
    draft = Draft(source)
    records = [draft.add(_record(draft, element)) for element in elements(source, *_KINDS)]
    in_tree = {value.text: record for record in records for value in record.having("notation")}
    for number, record in in_tree.items():
        parent = number.rpartition(".")[0]
        if parent in in_tree:
            record.add("broader", "", target=in_tree[parent])
        elif parent:
            source.warn("unresolved-link", f"{record}: tree number {number} is under {parent}, which the file lacks")
    return draft.statements()


def _record(draft: Draft, element: Element) -> Record:
    kind, parent = _KINDS[local_name(element)], element.getparent()
    language = language_named("" if parent is None else parent.get("LanguageCode", ""))
    id_ = text_at(element, f"{kind}UI")
    # Translations of MeSH put the English name after their own, in brackets.
    name = text_at(element, f"{kind}Name/String")
    own, bracket, english = name.partition("[") if language not in ("", "en") and name.endswith("]") else (name, "", "")
    record = Record(place_of(element), own, language, id_, id_ and _MESH + id_, Role.DESCRIPTOR)
    record.add("term", english[:-1] if bracket else "", "en")
    for child in children(element):
        field = local_name(child)
        if field == "ConceptList":
            _add_concepts(record, child)
        elif field == "TreeNumberList":
            for number in children(child):
                record.add("notation", text_of(number))
        elif field in _NOTES:
            record.add(_NOTES[field], " ".join(text_of(child).split()), language)
        elif field in _DATES:
            record.add(_DATES[field], "-".join(map(text_of, children(child))))
        elif field in _LINKS:
            for target in child.iter("{*}DescriptorUI"):
                record.add(_LINKS[field], "", id=_MESH + text_of(target).lstrip("*"))
        elif field == "PharmacologicalActionList":
            for target in child.iter("{*}DescriptorUI"):
                record.add(_VOCABULARY + "pharmacologicalAction", _MESH + text_of(target))
        elif field not in (f"{kind}UI", f"{kind}Name"):
            draft.leave_unread(field)
    return record


def _add_concepts(record: Record, concepts: Element) -> None:
    """Indexers use the descriptor for all of its concepts, so the terms of each are its entry terms."""
    for concept in children(concepts):
        is_preferred = concept.get("PreferredConceptYN") != "N"
        note = " ".join(text_at(concept, "ScopeNote").split())
        record.add("scopeNote" if is_preferred else "note", note, record.language)
        for term in all_at(concept, "TermList/Term"):
            meaning = "hiddenLabel" if term.get("IsPermutedTermYN") == "Y" else "altLabel"
            record.add(meaning, text_at(term, "String"), record.language)


MESH = Reader("mesh", lambda source: root_name(source).removesuffix("Set") in _KINDS, _read)

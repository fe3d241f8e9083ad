"""The RDF thesaurus format of CERES, which follows Z39.19: Descriptor, EntryTerm and Category resources."""

import re
from collections.abc import Iterator
from dataclasses import replace

import pyoxigraph as ox

from usefor._formats.draft import Draft, Record, Role
from usefor._formats.draft.meanings import NOTES, REFERENCES
from usefor._formats.draft.minting import Mint
from usefor._formats.draft.stating import literal, node
from usefor._formats.safe_xml import Element, elements, root_name
from usefor._formats.source import Reader, Source
from usefor._formats.wording import is_uri
from usefor._formats.xml_parts import attribute, children, local_name, text_of
from usefor._model.graph import Graph
from usefor._model.vocabulary import RDF

MARKS = ("Descriptor>",)

_NAMESPACE = "http://ceres.ca.gov/thesaurus/Z19#"
_ROLES = {"Descriptor": Role.DESCRIPTOR, "EntryTerm": Role.ENTRY_TERM, "Category": Role.GROUP}
_PROPERTIES = {
    "label": "term", "sn": "scopeNote", "cn": "editorialNote", "hn": "historyNote", "source": "source",
    "status": "status", "ic": "member", "cat": "group", "uf": "altLabel", "use": "use", "tt": "top",
    "bt": "broader", "nt": "narrower", "rt": "related",
}  # fmt: skip
_TYPED_NODE = re.compile(r"<(?:\w+:)?(?:Descriptor|EntryTerm|Category)[\s>]")
_BEFORE_THE_STANDARD = re.compile(
    r"""<(?:\w+:)?(?:Descriptor|EntryTerm|Category)\s[^>]*\b(?:id=|resource=|ID=["']\d)"""
)


def concepts_of_terms(source: Source, graph: Graph) -> Iterator[ox.Quad]:
    """Files put the vocabulary in many namespaces, so only local names count."""
    records = {
        subject: Record(f"<{subject}>", uri="" if subject.startswith("_:") else subject, role=_ROLES[_local(class_)])
        for subject, class_ in graph.stated_links.get(RDF + "type", ())
        if _local(class_) in _ROLES
    }
    for name, texts in sorted(graph.stated_texts.items(), key=lambda item: _local(item[0]).lower() != "label"):
        meaning = _PROPERTIES.get(_local(name).lower(), "")
        for subject, (text, language) in sorted(texts) if meaning else ():
            if subject in records:
                records[subject].add(meaning, text, language if meaning != "status" else "")
    if not any(record.name for record in records.values()):
        return
    for name, links in graph.stated_links.items():
        meaning = _PROPERTIES.get(_local(name).lower(), "")
        for subject, target in links if meaning else ():
            if subject in records:
                _add_link(records[subject], meaning, target, records.get(target))
    source.remarks.append("Descriptor, EntryTerm and Category resources are read as CERES defines them")
    draft = Draft(source)
    for record in records.values():
        draft.add(record)
    yield from draft.statements()


def _add_link(record: Record, meaning: str, uri: str, target: Record | None) -> None:
    if meaning == "altLabel" and target:
        target.add("use", "", target=record)
    elif meaning in REFERENCES:
        record.add(meaning, "" if target else uri, target=target)
    elif meaning in NOTES and is_uri(uri):
        record.add(meaning, uri)


def _local(iri: str) -> str:
    return re.split("[#/:]", iri)[-1]


def _is_early_rdf(source: Source) -> bool:
    """The format is older than the RDF standard, and files that follow its examples are not RDF/XML."""
    head = source.head
    if not root_name(source) or not _TYPED_NODE.search(head) or not re.search(r"[<:\s]Label\b", head):
        return False
    return RDF not in head or bool(_BEFORE_THE_STANDARD.search(head))


def _read_early_rdf(source: Source) -> Iterator[ox.Quad]:
    # Namespaces were declared in processing instructions then, so a parser of today would find the prefixes unbound.
    text = re.sub(r"<\?xml:namespace[^>]*>", lambda found: "\n" * found[0].count("\n"), source.text)
    root = re.search(rf"<(?:\w+:)?{re.escape(root_name(source))}\b", text)
    used = set(re.findall(r"<(\w+):\w|\s(\w+):\w+=", text))
    unbound = {prefix for pair in used for prefix in pair if f"xmlns:{prefix}" not in text} - {"", "xml", "xmlns"}
    at = root.end() if root else 0
    text = text[:at] + "".join(f' xmlns:{prefix}="{_NAMESPACE}"' for prefix in sorted(unbound)) + text[at:]
    for document in elements(replace(source, content=text.encode(), encoding="utf-8"), root_name(source)):
        for element in document.iter("{*}Descriptor", "{*}EntryTerm", "{*}Category"):
            yield from _early_statements(source, element)


def _subject(source: Source, element: Element) -> ox.NamedNode:
    mint = Mint(source.base)
    reference = attribute(element, "about", "resource", "href", "id")
    if not reference:
        return node(mint.from_name(attribute(element, "label") or text_of(next(children(element, "Label"), None))))
    return node(reference if is_uri(reference) else mint.from_id(reference.removeprefix("#")))


def _early_statements(source: Source, element: Element) -> Iterator[ox.Quad]:
    subject = _subject(source, element)
    yield ox.Quad(subject, node(RDF + "type"), node(_NAMESPACE + local_name(element)))
    if label := attribute(element, "label"):
        yield ox.Quad(subject, node(_NAMESPACE + "Label"), ox.Literal(label))
    for child in children(element):
        name = node(_NAMESPACE + local_name(child))
        nested = [x for x in child.iter() if x is not child and attribute(x, "resource") and local_name(x) == "li"]
        nested += children(child, *_ROLES)
        for target in nested or ([child] if attribute(child, "resource", "href") else []):
            yield ox.Quad(subject, name, _subject(source, target))
        if not len(child) and text_of(child):
            languages = (attribute(x, "lang") for x in (child, *child.iterancestors()))
            yield ox.Quad(subject, name, literal(text_of(child), next(filter(None, languages), "")))


EARLY_CERES = Reader("ceres", _is_early_rdf, _read_early_rdf)

"""Reads the XML of an ontology of records, in any namespace or none."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from usefor._checkpoint import checkpoint
from usefor._formats.safe_xml import Element, elements, root_name
from usefor._formats.source import Source
from usefor._formats.xml_parts import attribute, children, local_name, place_of, text_of
from usefor_server.repositories.dublin_core import storable
from usefor_server.repositories.ontologies.ontology import ALGORITHM, RECORD_PARTS, Cluster, Ontology, record_of
from usefor_server.repositories.record import BadRecord, Record

MAX_LEVEL = 100


@dataclass
class Contents:
    ontology: Ontology
    records: dict[str, Record] = field(default_factory=dict)
    """By identifier. One that is in several clusters is here once."""
    bad: list[BadRecord] = field(default_factory=list)


def read_ontology(source: Source) -> Contents:
    """A fault in the hierarchy stops it. A bad record does not."""
    if (root := root_name(source)).lower() != "ontologyofrecords":
        raise source.error(
            "it is not an ontology of records, which is XML with the root <ontologyofrecords>. "
            "Other files of records are for `usefor records import`."
        )
    [contents] = (_contents(source, element) for element in elements(source, root) if element.getparent() is None)
    if not contents.ontology.clusters:
        raise source.error("it has no <cluster>. An ontology of records needs at least one.")
    return contents


def _contents(source: Source, root: Element) -> Contents:
    algorithm = next(_named(root, "algorithm"), None)
    settings = {name: _part(algorithm, name) for name in ALGORITHM} if algorithm is not None else {}
    contents = Contents(Ontology(_part(root, "date"), settings))
    clusters: list[Cluster] = []
    for element, depth in _clusters(root, 1):
        checkpoint("Parsing")
        label = " ".join(_part(element, "label").split())
        if not label:
            raise source.error("this cluster has no label. Give it a <label>.", place_of(element))
        level = _level(source, element, depth, clusters[-1].level if clusters else 0)
        clusters.append(Cluster(label, level, list(dict.fromkeys(_records(element, contents)))))
    stray = "It is in no cluster. Move it into one."
    contents.bad += [BadRecord(place_of(x), stray, _part(x, "identifier")[:200]) for x in _named(root, "record")]
    return replace(contents, ontology=replace(contents.ontology, clusters=clusters))


def _clusters(parent: Element, depth: int) -> Iterator[tuple[Element, int]]:
    """They follow one another, or in some files stand within their parents."""
    for element in _named(parent, "cluster"):
        yield element, depth
        yield from _clusters(element, depth + 1)


def _level(source: Source, element: Element, depth: int, previous: int) -> int:
    stated, place = _part(element, "level"), place_of(element)
    if not stated and (depth > 1 or next(_named(element, "cluster"), None) is not None or not previous):
        stated = str(depth)
    if not (stated.isdecimal() and len(stated) < 10 and 1 <= int(stated) <= MAX_LEVEL):
        raise source.error(f"a cluster's level is a number from 1 to {MAX_LEVEL}, not {stated[:40]!r}.", place)
    if int(stated) > previous + 1:
        raise source.error(
            f"this cluster has level {stated}, but no cluster of level {int(stated) - 1} leads to it. "
            "Put the clusters in depth-first order, starting at level 1.",
            place,
        )
    if depth > 1 and int(stated) != depth:
        raise source.error(f"this cluster is nested {depth} deep, but has level {stated}. Make the two agree.", place)
    return int(stated)


def _records(cluster: Element, contents: Contents) -> Iterator[str]:
    for element in _named(cluster, "record"):
        parts = {name: texts for name in RECORD_PARTS if (texts := _parts(element, name))}
        record = storable(record_of(parts), place_of(element))
        if isinstance(record, BadRecord):
            contents.bad.append(record)
        else:
            yield contents.records.setdefault(record.identifier, record).identifier


def _named(parent: Element, name: str) -> Iterator[Element]:
    """In any case, and through a wrapper such as <records>."""
    for child in children(parent):
        own = local_name(child).lower()
        if own == name:
            yield child
        elif own == name + "s":
            yield from _named(child, name)


def _parts(element: Element, name: str) -> list[str]:
    """As elements, or as an attribute."""
    return list(filter(None, [*map(text_of, _named(element, name)), attribute(element, name).strip()]))


def _part(element: Element, name: str) -> str:
    return next(iter(_parts(element, name)), "")

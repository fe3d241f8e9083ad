"""The OBO flat file format, versions 1.0 to 1.4."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyoxigraph as ox

from usefor._formats.draft import Draft, Record, Role
from usefor._formats.draft.stating import node
from usefor._formats.source import Reader, Source
from usefor._formats.wording import is_uri
from usefor._model.vocabulary import OWL, RDFS, SKOS

OBO_BASE = "http://purl.obolibrary.org/obo/"
OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

_TEXTS = {
    "name": "term",
    "comment": "note",
    "alt_id": "identifier",
    "created_by": "creator",
    "creation_date": "created",
    "xref": OBO_IN_OWL + "hasDbXref",
}
_LINKS = {"is_a": "broaderGeneric", "instance_of": "broaderInstantial", "replaced_by": "replacedBy"}
_RELATIONS = {"part_of": "broaderPartitive", "BFO:0000050": "broaderPartitive"}
_LINE = re.compile(r"([\w-]+)\s*:\s*(.*)")
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*+)"\s*(.*)')
_BEFORE_COMMENT = re.compile(r"(?:[^\\!]|\\.|(?<!\s)!)*+")
_MODIFIERS = re.compile(r"\s\{[^{}]*=[^{}]*\}\s*$")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


@dataclass
class _Stanza:
    kind: str
    number: int
    lines: list[tuple[int, str, str]] = field(default_factory=list)

    def first(self, tag: str) -> str:
        return next((_plain(value) for _, own, value in self.lines if own == tag), "")


def _is_obo(source: Source) -> bool:
    return bool(
        re.match(r"(?:!.*+\s++)*+format-version\s*:", source.head) or re.search(r"(?m)^\[Term\]\s*^id\s*:", source.head)
    )


def _stanzas(source: Source) -> Iterator[_Stanza]:
    stanza = _Stanza("header", 1)
    for number, padded in source.numbered_lines():
        line = padded.strip()
        if opening := re.fullmatch(r"\[(\w+)\]\s*(?:!.*)?", line):
            yield stanza
            stanza = _Stanza(opening[1], number)
        elif tagged := _LINE.fullmatch(line):
            stanza.lines.append((number, tagged[1], tagged[2]))
        elif line and not line.startswith("!"):
            raise source.error(f'"{line[:60]}" is neither "tag: value" nor the start of a stanza.', f"line {number}")
    yield stanza


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text)


def _plain(value: str) -> str:
    """Without its trailing modifiers and comment."""
    found = _BEFORE_COMMENT.match(value)
    return _unescaped(_MODIFIERS.sub("", found[0] if found else value)).strip()


class _Ontology:
    def __init__(self, source: Source, header: _Stanza) -> None:
        self.draft = Draft(source)
        self.relations: set[str] = set()
        self._name = header.first("ontology")
        spaces = (value.split() for _, tag, value in header.lines if tag == "idspace")
        self._id_spaces = {space[0]: space[1] for space in spaces if len(space) > 1}
        self._subsets = {
            value.split()[0]: found[1]
            for _, tag, value in header.lines
            if tag == "subsetdef" and (found := _QUOTED.search(value))
        }
        if self._name:
            uri = self._name if is_uri(self._name) else f"{OBO_BASE}{self._name}.owl"
            scheme = self.draft.add(Record("line 1", self._name, uri=uri, role=Role.SCHEME))
            for _, tag, value in header.lines:
                scheme.add(OWL + "versionInfo" if tag == "data-version" else OBO_IN_OWL + tag, value)

    def uri(self, id_: str) -> str:
        """As the OBO Foundry maps identifiers to OWL, so that both editions of an ontology have the same URIs."""
        space, colon, local = id_.partition(":")
        if is_uri(id_):
            return id_
        if colon:
            return self._id_spaces.get(space, f"{OBO_BASE}{space}_") + local
        return f"{OBO_BASE}{self._name}#{id_}" if self._name else self.draft.mint.from_id(id_)

    def add(self, stanza: _Stanza) -> None:
        if not (id_ := stanza.first("id")):
            self.draft.skip(f'line {stanza.number}, "{stanza.first("name")}"', "it has no id")
            return
        record = self.draft.add(Record(f"line {stanza.number}", uri=self.uri(id_), role=Role.DESCRIPTOR))
        record.add("notation", id_)
        for number, tag, value in stanza.lines:
            if tag == "def" or tag.endswith("synonym"):
                if not (quoted := _QUOTED.match(value)):
                    raise self.draft.source.error(f"the text of {tag} must be in quotation marks.", f"line {number}")
                record.add("definition" if tag == "def" else "altLabel", _unescaped(quoted[1]))
            elif tag != "id":
                self._add_value(record, tag, _plain(value))

    def _add_value(self, record: Record, tag: str, value: str) -> None:
        if tag in _LINKS and value:
            record.add(_LINKS[tag], "", id=self.uri(value))
        elif tag == "relationship" and len(parts := value.split()) > 1:
            meaning = _RELATIONS.get(parts[0]) or self.uri(parts[0])
            record.add(meaning, "", id=self.uri(parts[1]))
            if parts[0] not in _RELATIONS:
                self.relations.add(meaning)
        elif tag == "is_obsolete":
            record.add("deprecated", value)
        elif tag == "subset":
            record.add("group", self._subsets.get(value, value), id=value)
        else:
            record.add(_TEXTS.get(tag) or OBO_IN_OWL + tag, value)


def _read(source: Source) -> Iterator[ox.Quad]:
    stanzas = _stanzas(source)
    ontology = _Ontology(source, next(stanzas))
    names = {}
    for stanza in stanzas:
        if stanza.kind in ("Term", "Instance"):
            ontology.add(stanza)
        elif stanza.kind == "Typedef":
            names[ontology.uri(stanza.first("id"))] = stanza.first("name")
        else:
            ontology.draft.skip(f"line {stanza.number}", f"[{stanza.kind}] is not a kind of stanza that holds a term")
    yield from ontology.draft.statements()
    # Any other relationship is associative, and keeps its own name.
    for relation in ontology.relations:
        yield ox.Quad(node(relation), node(RDFS + "subPropertyOf"), node(SKOS + "related"))
        if name := names.get(relation):
            yield ox.Quad(node(relation), node(RDFS + "label"), ox.Literal(name))


OBO = Reader("obo", _is_obo, _read)

"""The table that usefor exports: a row for each resource and a column for each property, so that nothing is lost.

Users keep these files, so the notation below may grow but not change.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pyoxigraph as ox

from usefor._formats.draft.meanings import FACTS, IN_A_LANGUAGE, LINKS, MAPPINGS
from usefor._formats.draft.minting import Mint
from usefor._formats.draft.records import clean
from usefor._formats.headings import heading
from usefor._formats.source import Source
from usefor._formats.tables.grid import Row
from usefor._formats.wording import is_uri
from usefor._model.statements import named_node, resource_node
from usefor._model.vocabulary import PREFIXES, RDF, SKOS, XSD, abbreviated, expanded

SEPARATOR = " | "
OPENING = ["uri", "rdf:type"]
COMMENT = "#"
"""Starts the header of a column that is there only for people."""

_Node = ox.NamedNode | ox.BlankNode
_NAME = rf"(?:(?:{'|'.join(PREFIXES)}):[\w-]+|<[^<>\s]+>)"
_HEADER = re.compile(rf"({_NAME})(?:@([A-Za-z0-9-]+)|\^\^({_NAME}))?")
_REFERENCE = re.compile(r"<[^<>\s]+>|_:[A-Za-z0-9]+")
_VALUE = re.compile(r"(?:[^|\\]|\\.?)+", re.DOTALL)
_ESCAPE = re.compile(r"\\(u[0-9A-F]{4}|[|\\e])")
# Spreadsheets trim spaces, drop control characters and decode _x000D_.
_FRAGILE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ufffe\uffff]|\A\s|\s\Z|_(?=x[0-9A-Fa-f]{4}_)")
LINKED_BY_LABEL = {SKOS + name for name in ("broader", "narrower", "related", "member")}
_PROPERTIES = IN_A_LANGUAGE | FACTS | MAPPINGS | {meaning: names[-1] for meaning, names in LINKS.items()}


@dataclass(frozen=True, slots=True)
class _Column:
    property: str
    language: str
    datatype: str


def header_of(name: str, language: str = "", datatype: str = "") -> str:
    return _short(name) + (f"@{language}" if language else f"^^{_short(datatype)}" if datatype else "")


def _short(iri: str) -> str:
    return short if re.fullmatch(_NAME, short := abbreviated(iri)) and short != iri else f"<{iri}>"


def _long(name: str) -> str:
    return name[1:-1] if name.startswith("<") else expanded(name)


def node_text(node: object, *, as_type: bool = False) -> str:
    if not isinstance(node, ox.NamedNode):
        return str(node)
    if as_type:
        return _short(node.value)
    is_plain = is_uri(node.value) and not _FRAGILE.search(node.value)
    return node.value if is_plain else literal_text(f"<{node.value}>", could_be_a_link=False)


def literal_text(text: str, *, could_be_a_link: bool) -> str:
    text = _FRAGILE.sub(_code, text.replace("\\", "\\\\").replace("|", "\\|"))
    is_mistakable = could_be_a_link and (is_uri(text) or _REFERENCE.fullmatch(text))
    return "\\e" + text if is_mistakable or not text else text


def _code(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04X}"


def _unescaped(text: str) -> str:
    def plain(found: re.Match[str]) -> str:
        code = found[1]
        if code[0] == "u":
            return found[0] if 0xD800 <= int(code[1:], 16) <= 0xDFFF else chr(int(code[1:], 16))
        return "" if code == "e" else code

    return _ESCAPE.sub(plain, text) if "\\" in text else text


def header_position(rows: list[Row]) -> int | None:
    return next((position for position, row in enumerate(rows[:25]) if set(OPENING) <= set(row.cells)), None)


def _column(source: Source, header: str) -> _Column | None:
    if header in ("", OPENING[0]) or header.startswith(COMMENT):
        return None
    if stated := _HEADER.fullmatch(header):
        return _Column(_long(stated[1]), stated[2] or "", _long(stated[3] or ""))
    # A column that people add may have any header that other tables have.
    found = heading(header)
    known = _PROPERTIES.get(found.meaning) if found.sure else None
    column = _Column(known or Mint(source.base).property(header), found.language, "")
    source.remarks.append(f'Column "{header}": {header_of(column.property, column.language)}')
    return column


def table_statements(source: Source, rows: list[Row]) -> Iterator[ox.Quad]:
    """The first row is the header. Rows that people add may leave out the URI, and link by label."""
    header, *body = rows
    first, types = map(header.cells.index, OPENING)
    columns = {index: found for index, cell in enumerate(header.cells) if (found := _column(source, cell))}
    source.remarks.append(f"Columns: {', '.join(filter(None, header.cells))}; each read as the property that it names")
    source.spelling.tags.update({x.language.lower(): x.language for x in columns.values() if x.language})
    naming = [index for index, column in columns.items() if column.property == SKOS + "prefLabel"]
    mint = Mint(source.base)
    subjects: list[tuple[Row, str]] = []
    named: dict[str, set[str]] = {}
    for row in body:
        labels = [clean(label) for index in naming if (label := row.cell(index))]
        if row.cells == header.cells:
            continue
        if not (subject := row.cell(first) or (labels and mint.from_name(labels[0]))):
            source.warn("skipped-record", f"row {row.number} is skipped: it has neither a URI nor a preferred label")
            continue
        subjects.append((row, subject))
        for label in labels:
            named.setdefault(label, set()).add(subject)
    for row, subject in subjects:
        try:
            yield from _row_statements(source, row, _node(subject), columns, named)
            if not row.cell(first) and not row.cell(types):
                yield ox.Quad(_node(subject), named_node(RDF + "type"), named_node(SKOS + "Concept"))
        except ValueError as error:
            raise source.error(f"a URI or a language tag is not valid ({error}).", f"row {row.number}") from None
        if any(cell and not header.cell(index) for index, cell in enumerate(row.cells)):
            source.warn("unread-field", f"row {row.number} has a cell under no header, which is left out")


def _row_statements(
    source: Source, row: Row, subject: _Node, columns: dict[int, _Column], named: dict[str, set[str]]
) -> Iterator[ox.Quad]:
    for index, cell in enumerate(row.cells):
        if not cell or index not in columns:
            continue
        column = columns[index]
        name, predicate = column.property, named_node(column.property)
        for text in filter(None, map(str.strip, _VALUE.findall(cell) if "|" in cell else [cell])):
            target: _Node | ox.Literal
            if column.language or column.datatype:
                target = _literal(_unescaped(text), column)
                if column.datatype == XSD + "string":
                    source.spelling.typed_strings.add((name, target.value))
            elif name == RDF + "type" and not text.startswith("<") and re.fullmatch(_NAME, text):
                target = named_node(_long(text))
            elif is_uri(text) or _REFERENCE.fullmatch(text):
                target = _node(text)
            elif name in LINKED_BY_LABEL and len(named.get(text, ())) == 1:
                target = _node(min(named[text]))
            else:
                target = ox.Literal(_unescaped(text))
            yield ox.Quad(subject, predicate, target)


def _literal(text: str, column: _Column) -> ox.Literal:
    if not column.datatype:
        return ox.Literal(text, language=column.language)
    # A spreadsheet saves true as TRUE.
    is_boolean = column.datatype == XSD + "boolean" and text in ("TRUE", "FALSE")
    return ox.Literal(text.lower() if is_boolean else text, datatype=named_node(column.datatype))


def _node(text: str) -> _Node:
    if ":" not in text:
        raise ValueError(f'"{text[:60]}" is not a URI')
    return named_node(_unescaped(text[1:-1])) if text.startswith("<") else resource_node(text)

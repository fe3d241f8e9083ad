"""Rows to records: a row per concept, a row per relation, USE rows, or a column per level."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import pyoxigraph as ox

from usefor._formats.draft import Draft, Record, Role, Undefined
from usefor._formats.draft.meanings import IN_A_LANGUAGE, REFERENCES
from usefor._formats.draft.records import clean
from usefor._formats.headings import heading
from usefor._formats.source import Source
from usefor._formats.tables.cells import Splitter, splitter
from usefor._formats.tables.columns import Column
from usefor._formats.tables.grid import Row
from usefor._formats.wording import is_uri, language_named
from usefor._model.vocabulary import expanded

_STRUCTURE = ("id", "code", "uri", "term", "qualifier", "language", "level", "depth", "relation", "target", "targetId")
_NO_RELATION = frozenset(_STRUCTURE) - {"term"}  # A term as a relation gives a translation.
_NOTHING = {"-", "--", "–", "—", "n/a", "N/A", "#N/A", "NULL", "null", "None", "none", "\\N"}
_WHOLE_FLOAT = re.compile(r"\d+\.0")


def table_statements(source: Source, columns: list[Column], rows: list[Row]) -> Iterator[ox.Quad]:
    _mend_cells(columns, rows)
    table = _Table(source, _with_sound_codes(columns, rows), rows)
    for row in rows:
        table.read(row)
    return table.draft.statements()


def _mend_cells(columns: list[Column], rows: list[Row]) -> None:
    """Undoes what programs and people do to cells: 12.0 for the identifier 12, and a dash or N/A for nothing."""
    terms = {row.cell(column.index) for column in columns if column.meaning in ("term", "level") for row in rows}
    nothing = _NOTHING - terms
    for column in columns:
        filled = [row.cells for row in rows if row.cell(column.index)]
        is_link = column.meaning in (*REFERENCES, "id", "target", "targetId")
        are_floats = is_link and all(_WHOLE_FLOAT.fullmatch(cells[column.index]) for cells in filled)
        for cells in filled if is_link or column.meaning == "altLabel" else ():
            cell = cells[column.index]
            cells[column.index] = cell.partition(".")[0] if are_floats else "" if cell in nothing else cell


def _with_sound_codes(columns: list[Column], rows: list[Row]) -> list[Column]:
    """A code that several descriptors share classifies them, and cannot identify them."""
    code = next((column for column in columns if column.meaning == "code" and not column.given), None)
    term = next((column for column in columns if column.meaning == "term"), None)
    if (
        not code
        or not term
        or any(c.meaning in ("use", "relation", "language", "status", "preferred") for c in columns)
    ):
        return columns
    pairs = {
        (row.cell(code.index), row.cell(term.index)) for row in rows if row.cell(code.index) and row.cell(term.index)
    }
    if len(pairs) == len(dict(pairs)):
        return columns
    return [replace(column, meaning="notation") if column is code else column for column in columns]


def _add(record: Record, meaning: str, text: str, language: str, id_: str = "") -> None:
    """Tables often fill the USE cell of a descriptor with the descriptor itself."""
    if meaning == "use" and (clean(text) == record.name if text else id_ == record.id):
        record.role = Role.DESCRIPTOR
    else:
        record.add(meaning, text, language, id_)


def _undefined_terms(meanings: set[str]) -> Undefined:
    """Where terms have identifiers, a link that gives only a name cannot make one."""
    is_identified = bool(meanings & {"id", "uri", "code"})
    if "relation" not in meanings:
        return Undefined.DANGLING if is_identified else Undefined.ADDED
    gives_whole_targets = "target" in meanings and ("targetId" in meanings or not is_identified)
    return Undefined.IMPLIED if gives_whole_targets else Undefined.DANGLING


class _Table:
    def __init__(self, source: Source, columns: list[Column], rows: list[Row]) -> None:
        self._source = source
        self._columns: dict[str, list[Column]] = defaultdict(list)
        for column in columns:
            self._columns[column.meaning].append(column)
        self.draft = Draft(source, _undefined_terms(set(self._columns)))
        languages = {column.language for column in self._columns["term"] + self._columns["level"]}
        # Where the terms are in one language only, so are the notes and the entry terms.
        self._language = languages.pop() if len(languages) == 1 else ""
        self._others = self._other_columns(columns, rows)
        self._subjects: dict[tuple[str, ...], Record] = {}
        self._paths: dict[tuple[Record | None, str], Record] = {}
        self._branch: list[tuple[int, Record]] = []
        self._last: Record | None = None
        self._said: dict[tuple[Record, int], str] = {}
        self._first_rows: dict[str, int] = {}
        self._unknown_relations: set[str] = set()

    def _other_columns(self, columns: list[Column], rows: list[Row]) -> list[tuple[Column, str, Splitter]]:
        naming = [c for c in columns if c.meaning in ("id", "code", "uri", "term", "level", "notation")]
        known = {clean(row.cell(column.index)).casefold() for column in naming for row in rows} - {""}
        others = []
        for column in columns:
            meaning, remark = column.meaning, ""
            if meaning == "keep":
                meaning, remark = self._kept_as(column), " (not understood, so kept as it is)"
            if meaning not in (*_STRUCTURE, "ignore"):
                cells = [(self._cell(row, "term"), cell) for row in rows if (cell := row.cell(column.index))]
                split, how = splitter(self._source, column, cells, known)
                others.append((column, meaning, split))
                remark += how
            language = self._language_of(column, "") if meaning in (*IN_A_LANGUAGE, "level") else ""
            name = str(column).replace("column", "Column", 1)
            self._source.remarks.append(f"{name}: {column.meaning}{language and '@' + language}{remark}")
        return others

    def _kept_as(self, column: Column) -> str:
        header = column.header.partition("@")[0]
        iri = expanded(header) if re.fullmatch(r"\w+:\w+", header) else header
        return iri if is_uri(iri) else self.draft.mint.property(column.header or f"column {column.index + 1}")

    def _cell(self, row: Row, meaning: str) -> str:
        for column in self._columns[meaning]:
            if cell := row.cell(column.index):
                return cell
        return ""

    def _language_of(self, column: Column, of_row: str) -> str:
        return column.language or of_row or self._language

    def read(self, row: Row) -> None:
        stated = self._cell(row, "language")
        language = language_named(stated) or stated if stated else ""
        record = self._subject(row, language)
        if record is None:
            self.draft.skip(f'row {row.number} ("{clean(" ".join(row.cells))[:50]}")', "it has no term")
            return
        for column, meaning, split in self._others:
            if cell := row.cell(column.index):
                in_language = (
                    self._language_of(column, language) if meaning in IN_A_LANGUAGE or meaning in REFERENCES else ""
                )
                if self._columns["relation"] and self._said.get((record, column.index)) == cell:
                    continue  # Each relation of a term repeats what its other columns hold.
                for text in split(cell):
                    _add(record, meaning, text, in_language)
                if self._columns["relation"]:
                    self._said[record, column.index] = cell
        if relation := self._cell(row, "relation"):
            self._add_relation(record, relation, row, language or self._language)
        elif target := self._cell(row, "target"):
            record.add(self.draft.mint.property("target"), target if clean(target) != record.name else "")

    def _subject(self, row: Row, language: str) -> Record | None:
        """The record that a row speaks of."""
        code, uri = self._cell(row, "code"), self._cell(row, "uri").strip("<>")
        record = Record(f"row {row.number}", id=self._cell(row, "id") or code, uri=uri)
        if uri and not re.match(r"[A-Za-z][A-Za-z0-9+.-]*:", uri):
            record.uri, record.id = "", record.id or clean(uri)
        qualifier = clean(self._cell(row, "qualifier")).strip("()")
        for column in self._columns["term"]:
            if term := row.cell(column.index):
                is_qualified = not qualifier or record.name or term.endswith(f"({qualifier})")
                record.add(
                    "term", term if is_qualified else f"{term} ({qualifier})", self._language_of(column, language)
                )
        if self._columns["level"]:
            self._last = self._in_levels(row, record)
        elif not record.name:
            return self._continued(row, record)
        elif self._columns["relation"]:
            self._last = self._subjects.setdefault((record.id, record.uri, record.name, record.language), record)
            if self._last is record:
                self.draft.add(record)
        else:
            self._last = self.draft.add(record)
            self._note_repetition(record, row)
            if (depth := self._cell(row, "depth")).isdecimal():
                record.add("broader", "", target=self._parent_at(int(depth[:9])))
                self._branch.append((int(depth[:9]), record))
        if self._last and code:
            self._last.add("notation", code)
        return self._last

    def _continued(self, row: Row, record: Record) -> Record | None:
        """A row without a term adds to the record with its identifier, or else, if it has a link, to the row above."""
        if record.id or record.uri:
            key = ("", record.id, record.uri)
            if self._columns["relation"] and not self._columns["term"]:
                return self._subjects.get(key) or self._subjects.setdefault(key, self.draft.add(record))
            is_same = self._last and (self._last.id, self._last.uri) == key[1:]
            return self._last if is_same else None
        filled = {meaning for column, meaning, _ in self._others if row.cell(column.index)}
        if self._last and (
            self._cell(row, "relation") or (filled and filled <= {"altLabel", "hiddenLabel", "narrower", "related"})
        ):
            self._source.warn("continued-row", f"row {row.number} has no term; it is read as part of {self._last}")
            return self._last
        return None

    def _note_repetition(self, record: Record, row: Row) -> None:
        if self._columns["broader"] and not (record.id or record.uri or self._cell(row, "use")):
            first = self._first_rows.setdefault(record.name, row.number)
            if first != row.number:
                self._source.warn(
                    "repeated-term",
                    f"{record} is in row {first} too. They are one concept unless their notations, translations or "
                    "definitions differ; to part homographs, qualify them or give them identifiers",
                )

    def _parent_at(self, depth: int) -> Record | None:
        """The nearest term above that is less deep."""
        while self._branch and self._branch[-1][0] >= depth:
            self._branch.pop()
        return self._branch[-1][1] if self._branch else None

    def _in_levels(self, row: Row, record: Record) -> Record | None:
        """Empty cells to the left of a term stand for the terms above them. A term column is the deepest level."""
        levels = self._columns["level"]
        steps = [(depth, c, name) for depth, c in enumerate(levels) if (name := clean(row.cell(c.index))).strip(". ")]
        if not steps and not record.name:
            return None
        path = [(depth, Record(record.place, name, self._language_of(column, ""))) for depth, column, name in steps]
        if not record.name or (path and record.name == path[-1][1].name):
            depth, last = path.pop()
            record.name, record.language = last.name, record.language or last.language
        else:
            depth = len(levels)
        for step_depth, step in [*path, (depth, record)]:
            parent = self._parent_at(step_depth)
            if step is record or (parent, step.name) not in self._paths:
                self._paths[parent, step.name] = self.draft.add(step)
                step.add("broader", "", target=parent)
            self._branch.append((step_depth, self._paths[parent, step.name]))
        return record

    def _add_relation(self, record: Record, relation: str, row: Row, language: str) -> None:
        found = heading(relation)
        meaning = found.meaning if found.sure and found.meaning not in _NO_RELATION else ""
        if not meaning:
            meaning = self.draft.mint.property(relation)
            if relation not in self._unknown_relations:
                self._unknown_relations.add(relation)
                self._source.warn(
                    "unknown-tag", f'row {row.number}: the relation "{relation}" is not known; it is kept, but not used'
                )
        target, target_id = self._cell(row, "target"), self._cell(row, "targetId").strip("<>")
        if meaning == "term" and not found.language and clean(target) in ("", record.name):
            return
        if not target and not target_id:
            self._source.warn("skipped-link", f'row {row.number}: {relation} of "{record.name}" has no target')
        _add(record, meaning, target, found.language or language, target_id if meaning in REFERENCES else "")

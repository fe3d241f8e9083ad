"""CSV and spreadsheets: a row for each record, under a row of headers."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from usefor import InvalidInputError
from usefor._formats.formulas import unguarded
from usefor._formats.tables.grid import Row, row_of
from usefor._formats.tables.spreadsheets import sheets
from usefor_server.repositories.dublin_core import MAX_RECORD_CHARACTERS
from usefor_server.repositories.readers.headers import KEY, VALUE_SEPARATOR, Headers, listed
from usefor_server.repositories.readers.record_file import Placed, RecordFile
from usefor_server.repositories.record import BadRecord, Record, Value

_DELIMITERS = ",;\t|"
_PADDING = re.compile(r'(?<!")((?:"")*)" +(?=[,;\t|\n]|$)')
_LETTER = re.compile(r"[^\W\d_]")
_ROWS_BEFORE_HEADERS = 20
_MAX_ROW_CHARACTERS = 2 * MAX_RECORD_CHARACTERS


def read_workbook(file: RecordFile) -> Iterator[Placed]:
    headers, tables = Headers(file), sheets(file.whole())
    headed = {name: top for name, rows in tables.items() if (top := _header_row(rows, headers))}
    if not headed:
        raise _no_table(file, headers, next(iter(tables.values()), []))
    _check([cell for top in headed.values() for cell in top.cells], headers)
    for name, top in headed.items():
        # A cell past the last header is a note here, where no separator can have gone astray.
        rows = (row_of(row.number, row.cells[: len(top.cells)]) for row in tables[name])
        yield from _records(rows, top, headers, f" of {name}" if len(headed) > 1 else "")


def read_delimited(file: RecordFile) -> Iterator[Placed]:
    csv.field_size_limit(max(csv.field_size_limit(), 2 * _MAX_ROW_CHARACTERS))
    headers, first_lines = Headers(file), list(islice(file.lines(_MAX_ROW_CHARACTERS), 2 * _ROWS_BEFORE_HEADERS))
    starts = {each: [row for row in _rows(iter(first_lines), each) if isinstance(row, Row)] for each in _DELIMITERS}
    tops = {delimiter: top for delimiter, rows in starts.items() if (top := _header_row(rows, headers))}
    if not tops:
        raise _no_table(file, headers, max(starts.values(), key=lambda rows: len(rows[0].cells) if rows else 0))
    delimiter = max(tops, key=lambda delimiter: _fit(tops[delimiter], headers))
    _check(tops[delimiter].cells, headers)
    return _records(_rows(file.lines(_MAX_ROW_CHARACTERS), delimiter), tops[delimiter], headers)


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row | BadRecord]:
    """A quotation mark that is never closed spoils its own row only: the lines that it swallowed are read again."""
    again: list[str] = []

    def feed(taken: list[str]) -> Iterator[str]:
        size = 0
        while size < _MAX_ROW_CHARACTERS and (line := again.pop() if again else next(lines, "")):
            taken.append(line)
            size += len(line)
            yield _PADDING.sub(r'\1"', line)

    for number in count(1):
        taken: list[str] = []
        try:
            cells = next(csv.reader(feed(taken), delimiter=delimiter, strict=True, skipinitialspace=True), None)
        except csv.Error:
            again += reversed(taken[1:])
            yield _loosely(taken[0], delimiter, number)
            continue
        if cells is None:
            return
        if (row := row_of(number, list(map(unguarded, cells)))).cells:
            yield row


def _loosely(line: str, delimiter: str, number: int) -> Row | BadRecord:
    if delimiter == "\t":
        return row_of(number, line.split("\t"))
    if line.count('"') % 2:
        return BadRecord(f"row {number}", 'A quotation mark opens a cell and is never closed. Close it, or write "".')
    return row_of(number, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))


def _header_row(rows: Sequence[Row], headers: Headers) -> Row | None:
    best = max(rows[:_ROWS_BEFORE_HEADERS], key=lambda row: _fit(row, headers), default=None)
    return best if best and _fit(best, headers) else None


def _fit(row: Row, headers: Headers) -> int:
    elements = [meaning.element for meaning in map(headers.meaning, row.cells) if meaning]
    return len(elements) if {"title", "description"} & set(elements) else 0


def _no_table(file: RecordFile, headers: Headers, rows: Sequence[Row]) -> InvalidInputError:
    first = next((row.cells for row in rows[:_ROWS_BEFORE_HEADERS] if len(row.cells) > 1), [])
    if first:
        headers.require_named_among(first)
    return file.error(
        "it is not OAI-PMH XML, Dublin Core RDF or JSON Lines, nor a table with a column headed title or description. "
        f"Name a table's columns with --column HEADER=ELEMENT.{f' It starts with: {listed(first)}' if first else ''}"
    )


def _check(cells: list[str], headers: Headers) -> None:
    headers.require_named_among(cells)
    headers.note_unread(cells)
    headers.remark_on_unread()


def _records(rows: Iterable[Row | BadRecord], top: Row, headers: Headers, sheet: str = "") -> Iterator[Placed]:
    meanings = list(map(headers.meaning, top.cells))
    for row in rows:
        if isinstance(row, BadRecord):
            yield row
        elif row.number > top.number and row.cells and row.cells != top.cells:
            yield _record(row.cells, meanings, f"row {row.number}{sheet}")


def _record(cells: Sequence[str], meanings: Sequence[Value | None], place: str) -> Placed:
    filled = [(meaning, cell) for meaning, cell in zip(meanings, cells, strict=False) if meaning and cell]
    # DSpace writes + for the id of a new item, and people write a dash.
    keys = (cell for meaning, cell in filled if meaning.element == KEY and any(map(str.isalnum, cell)))
    identifier, fields = next(keys, ""), [(meaning, cell) for meaning, cell in filled if meaning.element != KEY]
    if len(cells) > len(meanings):
        problem = f"It has {len(cells)} cells under {len(meanings)} headers. Quote any cell that has a separator."
        return BadRecord(place, problem, identifier[:200])
    if not any(meaning.element == "title" or _LETTER.search(cell) for meaning, cell in fields):
        return BadRecord(place, "It has no title and no words, like a row of totals.", identifier[:200])
    values = (meaning._replace(text=text) for meaning, cell in fields for text in cell.split(VALUE_SEPARATOR))
    return place, Record(identifier, tuple(values))

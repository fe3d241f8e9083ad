"""CSV, TSV and their kin, to rows."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from usefor._formats.formulas import unguarded
from usefor._formats.headings import heading
from usefor._formats.source import Source
from usefor._formats.tables.grid import Row, row_of

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'\A"?sep=(.)"?[^\S\n]*[,;]*\r?\n', re.IGNORECASE)
ANNIF_LINE = re.compile(r'^"?<\w+:[^<>\s]+>"? *([\t;,]) *[^<\s]', re.MULTILINE)
_SAMPLE_ROWS = 40


def delimited_rows(source: Source) -> list[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), min(len(source.content) + 2, 2**31 - 1)))
    text = source.text
    if declared := _DECLARED.match(text):
        return _rows(source, text[declared.end() :], declared[1])
    if annif := ANNIF_LINE.match(source.head):
        return _rows(source, text, annif[1])
    rows = _rows(source, text, delimiter_of(source.head))
    if rows and all(len(row.cells) == 1 for row in rows):
        # Some exports quote each whole line once more, so that it reads as one cell.
        inner = "\n".join(row.cells[0] for row in rows[:_SAMPLE_ROWS])
        if _fit(inner, delimiter := delimiter_of(inner))[0] > 1:
            return [Row(row.number, cells) for row in rows for _, cells in _rows(source, row.cells[0], delimiter)]
    return rows


def delimiter_of(sample: str) -> str:
    fits = {delimiter: _fit(sample, delimiter) for delimiter in _DELIMITERS}
    return max(fits, key=fits.__getitem__)


def _fit(sample: str, delimiter: str) -> tuple[int, float]:
    """How many headers this delimiter brings out, and how steadily it gives the same number of cells."""
    rows = [row for row in islice(csv.reader(io.StringIO(sample, newline=None), delimiter=delimiter), 400) if any(row)]
    rows = rows[:_SAMPLE_ROWS]
    # A list of synonyms in a cell can look like headers, so they count only in a row of several cells.
    headers = max((_header_count(row) for row in rows[:10] if len(row) > 1), default=0)
    width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (1, 0)
    return headers, (count / len(rows) if width > 1 else 0)


def _header_count(cells: list[str]) -> int:
    return sum(bool(found.meaning) and found.sure for found in map(heading, cells[:200]))


def _rows(source: Source, text: str, delimiter: str) -> list[Row]:
    try:
        return _parsed(source, text, delimiter, strict=True)
    except csv.Error:
        # Tab-separated files seldom quote, and a label in one may well start with a quotation mark.
        return _parsed(source, text, delimiter, quote=None if delimiter == "\t" else '"')


def _parsed(source: Source, text: str, delimiter: str, *, strict: bool = False, quote: str | None = '"') -> list[Row]:
    lines = io.StringIO(text.rstrip("\r\n") + "\n\n", newline=None).readlines()
    reader = csv.reader(lines, delimiter=delimiter, strict=strict, quotechar=quote, skipinitialspace=True)
    rows, start = [], 0
    for number, cells in enumerate(reader, 1):
        # A stray quotation mark within a line is harmless, but one that is never closed swallows the rows below.
        if (
            not strict
            and reader.line_num > start + 1
            and not _is_well_quoted(lines[start : reader.line_num], delimiter)
        ):
            message = 'a quotation mark opens a cell and is never closed. Close it, or double it ("").'
            raise source.error(message, f"line {start + 1}")
        row = row_of(number, [unguarded(cell) if cell[:1] == "'" else cell for cell in cells])
        if row.cells:
            rows.append(row)
        start = reader.line_num
    return rows


def _is_well_quoted(lines: list[str], delimiter: str) -> bool:
    unpadded = (re.sub('" +', '"', line) for line in lines)
    try:
        list(csv.reader(unpadded, delimiter=delimiter, strict=True, skipinitialspace=True))
    except csv.Error:
        return False
    return True

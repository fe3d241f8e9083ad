"""Annif's corpora of one document a row: TSV (text, then URIs) and CSV (with a header)."""

import csv
import re
from collections.abc import Iterable, Iterator

from usefor._lines import MAX_LINE_CHARACTERS, Line
from usefor_learning.corpora.faults import Fault, Item
from usefor_learning.corpus import Document

_SUBJECT_COLUMNS = ("subject_uris", "subjects")
_BRACKETED = re.compile(r"<([^<>\s]+)>")
_SEPARATOR = re.compile(rf"{_BRACKETED.pattern}|[;|\t]|,(?=https?://)")
_IDENTIFIER = re.compile(r"[\d:]")
# The text may have tabs of its own.
_TAB_BEFORE_URI = re.compile(r'\t[ "]?<?https?://')


def read_tsv(lines: Iterable[Line], name: str) -> Iterator[Item]:
    for line in lines:
        cut = found.start() if (found := _TAB_BEFORE_URI.search(line.text)) else 0
        rest, tab, subjects = line.text[cut:].partition("\t")
        text = line.text[:cut] + rest
        if _BRACKETED.fullmatch(text.strip()):
            yield Fault(
                name, line.number, "it starts with a URI; a list of subjects belongs in a folder, beside its text"
            )
        elif tab and line.text.strip():
            yield Document(f"{name}:{line.number}", _unquoted(text), _references(subjects))
        elif line.text.strip():
            yield Fault(name, line.number, "there is no tab between the text and its subjects")


def delimiter_of(header: str) -> str:
    """Empty if the line is not the header of a corpus."""
    for delimiter in ",;\t|":
        columns = {_column(cell) for cell in header[:10_000].split(delimiter)}
        if "text" in columns and not columns.isdisjoint(_SUBJECT_COLUMNS):
            return delimiter
    return ""


def read_csv(lines: Iterable[Line], name: str) -> Iterator[Item]:
    remaining = iter(lines)
    header = next(line for line in remaining if delimiter_of(line.text))
    delimiter = delimiter_of(header.text)
    columns = [_column(cell) for cell in next(csv.reader([header.text], delimiter=delimiter))]
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_CHARACTERS))
    rows = csv.reader((line.text + "\n" for line in remaining), delimiter=delimiter, strict=True)
    while True:
        number = header.number + rows.line_num + 1
        try:
            row = next(rows)
        except StopIteration:
            return
        except csv.Error as error:
            yield Fault(name, number, f"its quotation marks do not pair up ({error})")
            continue
        if any(cell.strip() for cell in row[len(columns) :]):
            yield Fault(name, number, f"it has more cells than the header; quote a text that has {delimiter!r} in it")
        elif any(cell.strip() for cell in row):
            yield _document(dict(zip(columns, row, strict=False)), f"{name}:{number}")


def _document(cells: dict[str, str], place: str) -> Document:
    subjects = next((cells[column] for column in _SUBJECT_COLUMNS if column in cells), "")
    return Document(cells.get("document_id", "").strip() or place, cells.get("text", ""), _references(subjects))


def _column(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip().lower())


def _unquoted(cell: str) -> str:
    """As a spreadsheet saves it."""
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _references(cell: str) -> tuple[str, ...]:
    parts = filter(None, _SEPARATOR.split(cell))
    return tuple(reference for part in parts for reference in _identifiers_or_label(part))


def _identifiers_or_label(text: str) -> list[str]:
    """Spaces part URIs and codes. The words of a label must stay together, since each may name another concept."""
    words = [word for piece in text.split() if (word := piece.strip('",'))]
    return words if all(map(_IDENTIFIER.search, words)) else [text.strip('", ')]

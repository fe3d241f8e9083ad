"""Which row is the header, and which column means what."""

import re
from collections import defaultdict
from dataclasses import replace

from usefor._errors import LimitError, ThesaurusFileError
from usefor._formats.draft.records import clean
from usefor._formats.headings import heading
from usefor._formats.source import Source
from usefor._formats.tables.columns import ONLY_ONE, Column, Values, with_options
from usefor._formats.tables.context import are_relations, in_context, names_a_relation
from usefor._formats.tables.grid import Row
from usefor._formats.wording import is_uri
from usefor._text.folding import folded

_MAX_TITLE_ROWS = 25
_MAX_COLUMNS = 1_000


def header_position(rows: list[Row], named: frozenset[str] = frozenset()) -> int | None:
    """The first of the opening rows that is most like a header. Titles may stand above it."""

    def likeness(row: Row) -> float:
        cells = [cell for cell in row.cells[:500] if cell]
        headings = [heading(cell) for cell in cells if folded(clean(cell)) not in named]
        known = sum(1 if found.sure else 0.5 for found in headings if found.meaning) + 2 * (len(cells) - len(headings))
        return known if known >= max(1, len(cells) / 8) and not _opens_with_uri(row) else 0

    scores = [likeness(row) for row in rows[:_MAX_TITLE_ROWS]]
    for position, score in enumerate(scores):
        # A title fills a cell or two. Below a row as wide as the table, what looks like a header is data.
        is_wide = sum(map(bool, rows[position].cells)) > 2
        if score and (score >= max(scores) or (is_wide and score >= 2)):
            below_data = sum(len(row.cells) >= len(rows[position].cells) for row in rows[:position])
            is_list = len(rows[position].cells) == 1 and position < 4
            return position if score > 1 or not below_data or is_list else None
    return None


def read_columns(source: Source, rows: list[Row]) -> tuple[list[Column], list[Row]]:
    """The columns that hold something, and the rows below the header."""
    position = header_position(rows, frozenset(folded(clean(name)) for name in source.columns if not name.isdigit()))
    if not position and _is_relation_list(rows[1:]):
        position = None if names_a_relation(rows[0].cell(1)) else 0
    if position is None:
        rows = _below_titles(source, rows)
    headers = [] if position is None else rows[position].cells
    body = rows if position is None else [row for row in rows[position + 1 :] if row.cells != headers]
    if position:
        titles = "; ".join(" ".join(filter(None, row.cells))[:60] for row in rows[:position])
        source.remarks.append(f"Header: row {rows[position].number}. Above it, and not read: {titles}")
    if not body:
        raise source.error("the table has a header but no rows.")

    values = defaultdict(list)
    for row in body:
        for index, cell in enumerate(row.cells):
            if cell:
                values[index].append(cell)
    if len(values) > _MAX_COLUMNS:
        raise LimitError(f"{source.name} has more than the limit of {_MAX_COLUMNS:,} columns. Check its delimiter.")
    width = max(len(headers), max(values) + 1)
    headers = [clean(header) for header in headers] + [""] * (width - len(headers))
    columns = [_by_header(index, header) for index, header in enumerate(headers)]
    if position is None or not any(column.meaning != "keep" for column in columns):
        columns = _by_content(columns, body)
    columns = [column for column in with_options(source, columns) if column.index in values]
    columns = in_context(columns, values)
    _refuse_ambiguity(source, columns, values, "" if position is None else f"row {rows[position].number}")
    return columns, body


def _below_titles(source: Source, rows: list[Row]) -> list[Row]:
    """In a list of URIs and labels, what stands above the first URI is a title."""
    start = next((at for at, row in enumerate(rows[:_MAX_TITLE_ROWS]) if _opens_with_uri(row)), 0)
    if not start or any(len(row.cells) > 1 for row in rows[:start]):
        return rows
    source.remarks.append(f"Above row {rows[start].number}, and not read: {rows[0].cells[0][:60]}")
    return rows[start:]


def _opens_with_uri(row: Row) -> bool:
    return is_uri(row.cell(0).strip("<>")) or bool(re.fullmatch(r"<\S+:\S+>", row.cell(0)))


def _by_header(index: int, header: str) -> Column:
    found = heading(header)
    return Column(index, header, found.meaning or "keep", found.language, sure=found.sure)


def _by_content(columns: list[Column], rows: list[Row]) -> list[Column]:
    """Without headers, only shapes that cannot be mistaken are read: Annif's, a list of relations, an outline."""
    if all(map(_opens_with_uri, rows[:20])) and not _is_relation_list(rows):
        meanings = ["uri", "term", "notation"]
    elif _is_relation_list(rows):
        meanings = ["term", "relation", "target"]
    elif (
        len(columns) > 1
        and rows[0].cell(0)
        and all(sum(bool(cell.strip(". ")) for cell in row.cells) == 1 for row in rows)
    ):
        meanings = ["level"] * len(columns)
    else:
        return columns
    return [replace(c, meaning=meanings[c.index]) if c.index < len(meanings) else c for c in columns]


def _is_relation_list(rows: list[Row]) -> bool:
    return are_relations([row.cell(1) for row in rows[:200] if len(row.cells) > 2])


def _refuse_ambiguity(source: Source, columns: list[Column], values: Values, place: str) -> None:
    def shown(column: Column) -> str:
        return f'{column} (first value: "{clean(values[column.index][0])[:40]}")'

    def refusal(message: str) -> ThesaurusFileError:
        return source.error(message, place)

    meanings = {column.meaning for column in columns}
    if not meanings & {"term", "level"} and not ("relation" in meanings and meanings & {"id", "uri"}):
        textual = [c for c in columns if not values[c.index][0].isdigit() and not is_uri(values[c.index][0])]
        likely = min(textual or columns, key=lambda column: column.meaning != "keep")
        first_row = "" if place else " If the first row is a header, name the column by it instead of by number."
        raise refusal(
            f"no header says which column holds the terms. There are {', '.join(map(shown, columns[:12]))}. "
            f"Say which, such as {likely.option('term')}.{first_row}"
        )
    if "relation" in meanings and not meanings & {"target", "targetId"}:
        raise refusal(
            f"a column holds relations, but none their targets. Say which, such as {columns[-1].option('target')}."
        )
    taken: dict[tuple[str, str], Column] = {}
    for column in columns:
        first = taken.setdefault((column.meaning, column.language if column.meaning == "term" else ""), column)
        if first is not column and column.meaning in ONLY_ONE:
            second = column if column.header != first.header else replace(column, header="")
            others = ("altLabel", "use", "term@LANGUAGE", "keep") if column.meaning == "term" else ("keep",)
            raise refusal(
                f"it is ambiguous whether {shown(first)} or {shown(column)} holds the {column.meaning}. "
                f"Say what one of them is, such as {' or '.join(map(second.option, others))}."
            )

"""A library's own table of what its local values stand for: read from a file, and kept with the repository."""

from collections.abc import Iterator
from itertools import dropwhile
from typing import NamedTuple

import msgspec

from usefor import InvalidInputError, LimitError
from usefor._formats.source import Source
from usefor._formats.tables.delimited import delimited_rows
from usefor._formats.tables.grid import Row, row_of
from usefor._formats.tables.spreadsheets import is_workbook, sheets
from usefor._formats.unpacking import unpack
from usefor_server.repositories.dublin_core import ELEMENTS
from usefor_server.repositories.profiles import MAX_TABLE_BYTES
from usefor_server.repositories.profiles.dates import ORDERS
from usefor_server.repositories.profiles.fields import DateField, VocabularyField
from usefor_server.repositories.profiles.profile import Profile
from usefor_server.repositories.profiles.reading import key_of, words_of
from usefor_server.repositories.repository import Repository
from usefor_server.store.database import Database

_ELEMENT_HEADERS = frozenset("element elemento field campo camp".split())
_LOCAL_HEADERS = frozenset("local from source original origen".split())
_OTHER_HEADERS = frozenset("value valor type tipo tipus to target destino driver snrd version normalized".split())
_HEADER_WORDS = _ELEMENT_HEADERS | _LOCAL_HEADERS | _OTHER_HEADERS


class ValueMapping(NamedTuple):
    element: str
    value: str
    targets: tuple[str, ...]


def read_mappings(content: bytes, file_name: str, profile: Profile) -> tuple[ValueMapping, ...]:
    """A row has a local value and then what it stands for. It may start with the element."""
    if len(content) > MAX_TABLE_BYTES:
        raise LimitError(
            f"{file_name} is larger than the limit of {MAX_TABLE_BYTES:,} bytes. Keep to the values in use."
        )
    source = Source(unpack(content, file_name, 8 * MAX_TABLE_BYTES), file_name)
    rows = next(iter(sheets(source).values()), []) if is_workbook(source) else delimited_rows(source)
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    body = list(dropwhile(lambda row: _is_heading(row, profile), rows))
    if not body:
        raise source.error("it maps nothing. Write a row for each local value, such as TAZ-PFC,trabajo final de grado.")
    if len(body) < len(rows):
        body = _arranged(rows[-len(body) - 1], body, profile)
    targets: dict[tuple[str, str], dict[str, None]] = {}
    for row in body:
        try:
            for element, value, target in _entries(row, profile):
                targets.setdefault((element, value), {})[target] = None
        except InvalidInputError as error:
            raise source.error(str(error), f"row {row.number}") from None
    if len({ORDERS[key_of(value)] for _, value in targets if key_of(value) in ORDERS}) > 1:
        raise source.error("it says that dates have both the day and the month first. Keep one of those rows.")
    return tuple(ValueMapping(element, value, tuple(own)) for (element, value), own in targets.items())


def stored_mappings(database: Database, repository: Repository, profile: Profile) -> tuple[ValueMapping, ...]:
    query = "SELECT mappings FROM value_mappings WHERE repository_id = ? AND profile = ?"
    stored = database.value(query, [repository.id, profile.name])
    return msgspec.json.decode(stored or "[]", type=tuple[ValueMapping, ...])


def store_mappings(
    database: Database, repository: Repository, profile: Profile, mappings: tuple[ValueMapping, ...]
) -> None:
    database.change(
        "INSERT OR REPLACE INTO value_mappings SELECT id, ?, ? FROM repositories WHERE id = ?",
        [profile.name, msgspec.json.encode(mappings).decode(), repository.id],
    )


def _is_heading(row: Row, profile: Profile) -> bool:
    """A title, or the headers. A row with a misspelt target is neither, and so gets its error."""
    if len(row.cells) == 1:
        return True
    has_target = any(_meanings(cell, "", profile) for cell in row.cells[1:])
    return not has_target and sum(not _HEADER_WORDS.isdisjoint(words_of(cell)) for cell in row.cells) > 1


def _arranged(headers: Row, body: list[Row], profile: Profile) -> list[Row]:
    """Where headers say which column is local, the columns may be in any order, and some may hold only notes."""
    words = [set(words_of(header)) for header in headers.cells]
    elements = [n for n, own in enumerate(words) if own & _ELEMENT_HEADERS][:1]
    local = [n for n, own in enumerate(words) if own & _LOCAL_HEADERS and n not in elements]
    if len(local) != 1 or len(words) == 1:
        return body

    def element_of(row: Row) -> str:
        return "".join(key_of(row.cell(n)).removeprefix("dc") for n in elements)

    def holds_notes(n: int) -> bool:
        is_unknown = n < len(words) and not words[n] & _HEADER_WORDS
        return is_unknown and not any(_meanings(row.cell(n), element_of(row), profile) for row in body)

    width = max(len(row.cells) for row in body)
    targets = [n for n in range(width) if n not in elements + local and not holds_notes(n)]
    return [
        row_of(row.number, [row.cell(n) for n in (elements if element_of(row) else []) + local + targets])
        for row in body
    ]


def _entries(row: Row, profile: Profile) -> Iterator[tuple[str, str, str]]:
    named = key_of(row.cells[0]).removeprefix("dc")
    element, (value, *cells) = (named, row.cells[1:]) if named in ELEMENTS and row.cells[2:] else ("", row.cells)
    if not value or not cells:
        raise InvalidInputError("it needs a local value and, in the next cell, what that stands for.")
    if key_of(value) in ORDERS:
        dates = (field for field in profile.definition.fields.values() if isinstance(field, DateField))
        yield from ((field.element, value, "YYYY-MM-DD") for field in dates)
        return
    for cell in filter(None, cells):
        if not (meanings := _meanings(cell, element, profile)):
            raise InvalidInputError(
                f"{cell[:80]!r} is not a value of the profile {profile.name}. Check it against docs/profiles.md; "
                "and for a language, a coverage or a date, start the row with the name of that element."
            )
        yield from ((own, value, target) for own, target in meanings)


def _meanings(cell: str, element: str, profile: Profile) -> list[tuple[str, str]]:
    return [
        (field.element, target)
        for field in profile.definition.fields.values()
        if field.element == element or (not element and isinstance(field, VocabularyField))
        for target in field.read(cell).values
    ]

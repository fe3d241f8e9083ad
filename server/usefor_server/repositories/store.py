"""The records of one repository, and their index, in the database."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import msgspec

from usefor import NotFoundError
from usefor._checkpoint import checkpoint
from usefor_server.repositories.dublin_core import INVERSES
from usefor_server.repositories.record import Origin, Record, Subject, Value
from usefor_server.repositories.repository import Repositories, Repository
from usefor_server.store.database import Database

FIELDS = tuple("creator contributor publisher subject type language year format coverage source rights set".split())
"""Those that records can be filtered and browsed by."""

_READ_AT_ONCE = 500
_MAX_FIELD_CHARACTERS = 500
_YEAR = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?:[01]\d[0-3]\d)?(?!\d)")
_DATES_BY_MERIT = {"issued": 0, "": 1, "created": 2}
_AMONG = "(SELECT value FROM json_each(?))"
_decode_values = msgspec.json.Decoder(tuple[Value, ...]).decode
_decode_texts = msgspec.json.Decoder(tuple[str, ...]).decode


class RemovedBy(StrEnum):
    NOBODY = ""
    SOURCE = "source"
    EDITOR = "editor"


@dataclass(frozen=True, slots=True)
class Stored:
    """A record with what is known of its past."""

    record: Record
    source_values: tuple[Value, ...]
    """As its source last gave them. Empty if it was added by hand."""
    removed_by: RemovedBy = RemovedBy.NOBODY


@dataclass(frozen=True, slots=True)
class Indexed:
    """A record that is ready to be written."""

    stored: Stored
    subjects: Sequence[Subject]
    stems: str
    basis: str


@dataclass(frozen=True, slots=True)
class Link:
    relation: str
    identifier: str
    title: str


class RecordStore:
    def __init__(self, database: Database, repository: Repository) -> None:
        self.database = database
        self.repository = repository

    def count(self) -> int:
        query = "SELECT count(*) FROM indexed_records WHERE repository_id = ?"
        return int(self.database.value(query, [self.repository.id]))

    def records(self) -> Iterator[Record]:
        """All but the removed ones, oldest first, with their subjects. Only a few are in memory at a time."""
        query = "SELECT record_id FROM indexed_records WHERE repository_id = ? AND record_id > ? ORDER BY 1 LIMIT ?"
        ids = [0]
        while ids := [row[0] for row in self.database.rows(query, [self.repository.id, ids[-1], _READ_AT_ONCE])]:
            checkpoint()
            yield from (stored.record for stored in self.at(ids).values() if not stored.removed_by)

    def record(self, identifier: str) -> Record:
        stored = self.named([identifier]).get(identifier)
        if not stored or stored.removed_by:
            raise self.missing(identifier)
        return stored.record

    def missing(self, identifier: str) -> NotFoundError:
        return NotFoundError(
            f"{self.repository.name} has no record {identifier[:200]!r}. Give its identifier as a search shows it."
        )

    def named(self, identifiers: Iterable[str]) -> dict[str, Stored]:
        """Removed ones too."""
        found = self._where(f"repository_id = ? AND identifier IN {_AMONG}", self.repository.id, _json([*identifiers]))
        return {stored.record.identifier: stored for stored in found.values()}

    def at(self, ids: Sequence[int]) -> dict[int, Stored]:
        return self._where(f"id IN {_AMONG}", _json(ids))

    def id_of(self, identifier: str) -> int:
        query = "SELECT id FROM records WHERE repository_id = ? AND identifier = ?"
        return int(self.database.value(query, [self.repository.id, identifier]))

    def headings(self, ids: Sequence[int]) -> dict[int, tuple[str, str]]:
        """Identifiers and titles, which are much quicker to read than whole records."""
        rows = self.database.rows(f"SELECT id, identifier, title FROM records WHERE id IN {_AMONG}", [_json(ids)])
        return {row[0]: (row[1], row[2]) for row in rows}

    def subjects_at(self, ids: Sequence[int]) -> dict[int, list[Subject]]:
        subjects = defaultdict(list)
        for record_id, uri, origin, score in self.database.rows(
            f"""SELECT record_id, uri, origin, score FROM record_subjects WHERE record_id IN {_AMONG}
                ORDER BY origin, score DESC, uri""",
            [_json(ids)],
        ):
            subjects[record_id].append(Subject(uri, Origin(origin), score))
        return subjects

    def decided(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """The ids of the records that indexers have worked on, with the concepts that they confirmed or rejected."""
        query = """SELECT id, confirmed, rejected FROM records INDEXED BY records_decided
                   WHERE repository_id = ? AND (confirmed != '[]' OR rejected != '[]')"""
        for record_id, confirmed, rejected in self.database.rows(query, [self.repository.id]):
            yield record_id, _decode_texts(confirmed) + _decode_texts(rejected)

    def write(self, records: Iterable[Indexed]) -> None:
        with self.database.transaction() as connection:
            self._begin_change(connection)
            # FTS5 flushes at any statement that may need undoing, so its rows go in together at the end.
            stems = {self._write(connection, indexed): indexed for indexed in records}
            table = self.repository.words_table
            connection.executemany(f"DELETE FROM {table} WHERE rowid = ?", [[record_id] for record_id in sorted(stems)])
            connection.executemany(
                f"INSERT INTO {table} (rowid, stems) VALUES (?, ?)",
                [(record_id, x.stems) for record_id, x in sorted(stems.items()) if not x.stored.removed_by],
            )

    def purge(self, limit: int) -> int:
        """Deletes some records for good, and gives their number."""
        with self.database.transaction() as connection:
            self._begin_change(connection)
            query = "SELECT id FROM records WHERE repository_id = ? LIMIT ?"
            ids = [tuple(row) for row in self.database.rows(query, [self.repository.id, limit])]
            for (record_id,) in ids:
                self._unindex(connection, record_id)
            connection.executemany("DELETE FROM records WHERE id = ?", ids)
            connection.executemany(f"DELETE FROM {self.repository.words_table} WHERE rowid = ?", sorted(ids))
            return len(ids)

    def links(self, identifier: str) -> list[Link]:
        rows = self.database.rows(
            """SELECT relation, identifier, title FROM record_links JOIN records ON id = target_id
               WHERE record_id = (SELECT id FROM records WHERE repository_id = ? AND identifier = ?)
               AND removed_by = '' ORDER BY 1, 2""",
            [self.repository.id, identifier],
        )
        return [Link(*row) for row in rows]

    def set_link(self, identifier: str, relation: str, target: str, is_linked: bool) -> None:
        """Both ways."""
        ends = self.id_of(identifier), self.id_of(target)
        with self.database.transaction() as connection:
            connection.executemany(
                "INSERT OR IGNORE INTO record_links VALUES (?, ?, ?)"
                if is_linked
                else "DELETE FROM record_links WHERE (record_id, relation, target_id) = (?, ?, ?)",
                [(ends[0], relation, ends[1]), (ends[1], INVERSES[relation], ends[0])],
            )

    def _where(self, condition: str, *parameters: object) -> dict[int, Stored]:
        rows = self.database.rows(f"SELECT * FROM records WHERE {condition}", parameters)
        subjects = self.subjects_at([row["id"] for row in rows])
        return {row["id"]: _stored(row, subjects[row["id"]]) for row in rows}

    def _begin_change(self, connection: sqlite3.Connection) -> None:
        Repositories(self.database).current(self.repository)
        connection.execute("UPDATE repositories SET revision = random() WHERE id = ?", [self.repository.id])

    def _write(self, connection: sqlite3.Connection, indexed: Indexed) -> int:
        stored, record, own = indexed.stored, indexed.stored.record, self.repository.id
        columns = {
            "title": record.title,
            "removed_by": stored.removed_by,
            "confirmed": _json(record.confirmed),
            "rejected": _json(record.rejected),
            "datestamp": record.datestamp,
            "sets": _json(record.sets),
            "provider": record.provider,
            "fields": _json(record.values),
            "source_fields": None if stored.source_values == record.values else _json(stored.source_values),
        }
        [(record_id,)] = connection.execute(
            f"""INSERT INTO records (repository_id, identifier, {", ".join(columns)})
                VALUES (?, ?{", ?" * len(columns)})
                ON CONFLICT DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in columns)} RETURNING id""",
            [own, record.identifier, *columns.values()],
        )
        self._unindex(connection, record_id)
        if not stored.removed_by:
            row = own, record_id, indexed.stems.count(" ") + 1, indexed.basis
            connection.execute("INSERT INTO indexed_records VALUES (?, ?, ?, ?)", row)
            connection.executemany(
                "INSERT INTO record_subjects VALUES (?, ?, ?, ?, ?)",
                [(record_id, subject.uri, own, subject.origin, subject.score) for subject in indexed.subjects],
            )
            connection.executemany(
                "INSERT OR IGNORE INTO record_values VALUES (?, ?, ?, ?)",
                [(own, field, record_id, text[:_MAX_FIELD_CHARACTERS]) for field, text in _field_values(record)],
            )
        return int(record_id)

    def _unindex(self, connection: sqlite3.Connection, record_id: int) -> None:
        key, fields = [self.repository.id, record_id], ", ".join(f"'{field}'" for field in FIELDS)
        if connection.execute("DELETE FROM indexed_records WHERE repository_id = ? AND record_id = ?", key).rowcount:
            connection.execute("DELETE FROM record_subjects WHERE record_id = ?", [record_id])
            connection.execute(
                f"DELETE FROM record_values WHERE repository_id = ? AND record_id = ? AND field IN ({fields})", key
            )


def year_of(record: Record) -> str:
    """Of publication, where its dates tell that from the day when it was deposited."""
    dates = [value for value in record.values if value.element == "date"]
    dates.sort(key=lambda date: _DATES_BY_MERIT.get(date.qualifier, len(_DATES_BY_MERIT)) + ("T" in date.text) / 2)
    return next((year[1] for date in dates if (year := _YEAR.search(date.text))), "")


def _field_values(record: Record) -> Iterator[tuple[str, str]]:
    others = (value for value in record.values if value.element in FIELDS and value.element != "subject")
    yield from ((value.element, " ".join(value.text.split())) for value in (*others, *record.keywords))
    for parts in (spec.split(":") for spec in record.sets):
        yield from (("set", ":".join(parts[:depth])) for depth in range(1, len(parts[:10]) + 1))
    if year := year_of(record):
        yield "year", year


def _stored(row: sqlite3.Row, subjects: Iterable[Subject]) -> Stored:
    record = Record(
        row["identifier"],
        _decode_values(row["fields"]),
        row["datestamp"],
        _decode_texts(row["sets"]),
        row["provider"],
        confirmed=_decode_texts(row["confirmed"]),
        rejected=_decode_texts(row["rejected"]),
        subjects=tuple(subjects),
    )
    source_values = _decode_values(row["source_fields"]) if row["source_fields"] else record.values
    return Stored(record, source_values, RemovedBy(row["removed_by"]))


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()

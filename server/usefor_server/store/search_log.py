"""The retrieval log of one thesaurus."""

import secrets
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any

import msgspec

from usefor._checkpoint import checkpoint
from usefor._errors import ConflictError
from usefor_learning.logs.events import Click, Event
from usefor_server.store.database import Database

_ROWS_A_TRANSACTION = 50_000
_COLUMNS = "fingerprint, time, session, search_id, query, language, hits, count, clicks"
_clicks = msgspec.json.Decoder(tuple[Click, ...]).decode

_ADD_SEARCHES = f"""
    INSERT INTO searches (thesaurus_id, received, occurrence, {_COLUMNS})
    SELECT :thesaurus, :now, occurrence, fingerprint, min(coalesce(time, :now), :now), session, search_id, query,
           coalesce(nullif(language, ''), :language), hits, count,
           CASE WHEN search_id IS NOT NULL AND clicks IS NOT NULL THEN '[]' ELSE coalesce(clicks, :no_clicks) END
    FROM numbered_events WHERE rowid BETWEEN :first AND :last AND query != ''
    ON CONFLICT DO UPDATE SET hits = max(coalesce(hits, excluded.hits), coalesce(excluded.hits, hits)),
                              language = coalesce(nullif(excluded.language, ''), language),
                              clicks = coalesce(clicks, excluded.clicks)"""
_ADD_CLICKS = """
    INSERT OR IGNORE INTO search_clicks
    SELECT :thesaurus, search_id, query, json_extract(value, '$[0]'), json_extract(value, '$[1]'), :now
    FROM numbered_events, json_each(clicks)
    WHERE numbered_events.rowid BETWEEN :first AND :last AND search_id IS NOT NULL"""
_NUMBER = f"""
    INSERT INTO numbered_events
    SELECT iif(search_id IS NULL, row_number() OVER (PARTITION BY fingerprint ORDER BY rowid), 1), {_COLUMNS}
    FROM arriving_events ORDER BY rowid"""
_READ = """
    SELECT query, time, session, language, hits, count, clicks, iif(search_id IS NULL, NULL, (
        SELECT nullif(json_group_array(json_array(document, position)), '[]') FROM search_clicks AS c
        WHERE c.thesaurus_id = s.thesaurus_id AND c.search_id = s.search_id
        AND (c.query = s.query OR c.query = '' AND s.time = (
            SELECT max(time) FROM searches WHERE thesaurus_id = s.thesaurus_id AND search_id = s.search_id))))
    FROM searches AS s WHERE thesaurus_id = ? AND received > ? ORDER BY session, time, id"""


@dataclass(frozen=True)
class Added:
    events: int
    searches: int
    """Of the events, those that were new searches."""
    clicks: int
    """New ones, on searches that have an id."""


class SearchLog:
    def __init__(self, database: Database, thesaurus_id: int, retention_seconds: float) -> None:
        self._database, self._id, self._retention = database, thesaurus_id, retention_seconds

    def add(self, events: Iterable[Event], language: str = "", *, is_file: bool = False) -> Added:
        """On disk when it returns. `language` is for events that state none.

        Events wait in a temporary table until the last has been read, so that a damaged file stores nothing and a
        slow one holds up no other writer. If the writing that follows is cut short, sending them again completes it.
        """
        hasher = _Hasher(self._salt(), is_file)
        with self._temporary_tables() as connection:
            with self._without_write_lock():
                connection.executemany(f"INSERT INTO arriving_events VALUES ({'?, ' * 8}?)", map(hasher.row, events))
                total = connection.execute(_NUMBER).rowcount
            # In a log that has clicks, a search that lists none had none.
            has_clicks = is_file and self._database.value("SELECT 1 FROM numbered_events WHERE clicks != '[]' LIMIT 1")
            values = {"thesaurus": self._id, "language": language, "no_clicks": "[]" if has_clicks else None}
            searches = clicks = 0
            for first in range(1, total + 1, _ROWS_A_TRANSACTION):
                checkpoint("Storing", first / total)
                added = self._write(values | {"first": first, "last": first + _ROWS_A_TRANSACTION - 1})
                searches, clicks = searches + added[0], clicks + added[1]
        return Added(total, searches, clicks)

    def events(self) -> Iterator[Event]:
        """Those that have not expired, by session and then by time. A session is named by its hash."""
        with self._database.translating_errors():
            rows = self._database.connection.execute(_READ, [self._id, time.time() - self._retention])
            try:
                for query, when, session, language, hits, count, clicks, later_clicks in rows:
                    found = later_clicks or clicks
                    name = "" if session is None else str(session)
                    yield Event(query, when, name, language, hits, count, _clicks(found) if found else None)
            finally:
                rows.close()

    def size(self) -> int:
        return int(self._database.value("SELECT count(*) FROM searches WHERE thesaurus_id = ?", [self._id]))

    def revision(self) -> int:
        return self._database.value("SELECT revision FROM log_state WHERE thesaurus_id = ?", [self._id]) or 0

    def last_learned(self) -> float:
        return self._database.value("SELECT learned FROM log_state WHERE thesaurus_id = ?", [self._id]) or 0

    def mark_learned(self) -> None:
        self._database.change("UPDATE log_state SET learned = ? WHERE thesaurus_id = ?", [time.time(), self._id])

    def expire(self) -> int:
        return self.remove(received_before=time.time() - self._retention)

    def remove(self, received_before: float) -> int:
        """The number of searches removed. Their pages are overwritten, so that no query lingers in the file."""
        where, values, removed = "thesaurus_id = ? AND received <= ?", [self._id, received_before], 0
        batch = f"DELETE FROM searches WHERE id IN (SELECT id FROM searches WHERE {where} LIMIT {_ROWS_A_TRANSACTION})"
        self._database.rows("PRAGMA secure_delete = ON")
        while any(
            self._database.row(f"SELECT 1 FROM {t} WHERE {where}", values) for t in ("searches", "search_clicks")
        ):
            checkpoint()
            with self._database.transaction() as connection:
                removed += connection.execute(batch, values).rowcount
                connection.execute(f"DELETE FROM search_clicks WHERE {where}", values)
                self._revise(connection)
        return removed

    def _write(self, values: dict[str, Any]) -> tuple[int, int]:
        values, last_id = values | {"now": time.time()}, "SELECT coalesce(max(id), 0) FROM searches"
        with self._database.transaction() as connection:
            self._revise(connection)
            before = self._database.value(last_id)
            connection.execute(_ADD_SEARCHES, values)
            return self._database.value(last_id) - before, connection.execute(_ADD_CLICKS, values).rowcount

    def _revise(self, connection: sqlite3.Connection) -> None:
        # Not a count, which could repeat after a backup is restored under a running server.
        revised = connection.execute("UPDATE log_state SET revision = random() WHERE thesaurus_id = ?", [self._id])
        if not revised.rowcount:
            raise ConflictError("The thesaurus was removed meanwhile.")

    def _salt(self) -> bytes:
        query = "SELECT salt FROM log_state WHERE thesaurus_id = ?"
        if not self._database.value(query, [self._id]):
            statement = "INSERT OR IGNORE INTO log_state (thesaurus_id, salt) SELECT id, ? FROM thesauri WHERE id = ?"
            self._database.change(statement, [secrets.token_bytes(32), self._id])
        return self._database.value(query, [self._id]) or b""

    @contextmanager
    def _temporary_tables(self) -> Iterator[sqlite3.Connection]:
        tables = {"arriving_events": _COLUMNS, "numbered_events": f"occurrence, {_COLUMNS}"}
        for name, columns in tables.items():
            self._database.rows(f"CREATE TEMP TABLE IF NOT EXISTS {name} ({columns})")
        try:
            yield self._database.connection
        finally:
            for name in tables:
                self._database.rows(f"DELETE FROM {name}")

    @contextmanager
    def _without_write_lock(self) -> Iterator[None]:
        """A deferred transaction that writes only temporary tables locks nothing."""
        self._database.rows("SAVEPOINT arriving")
        try:
            with self._database.transaction():
                yield
        finally:
            if self._database.connection.in_transaction:
                self._database.rows("RELEASE arriving")


class _Hasher:
    def __init__(self, salt: bytes, is_file: bool) -> None:
        self._keyed, self._is_file = blake2b(key=salt, digest_size=8), is_file
        self._previous = 0

    def row(self, event: Event) -> tuple[object, ...]:
        return (
            self._fingerprint(event),
            event.time,
            self._hash("session", event.session) if event.session else None,
            self._hash("search", event.search_id) if event.search_id else None,
            event.query,
            event.language,
            event.hits,
            event.count,
            None if event.clicks is None else msgspec.json.encode(event.clicks).decode(),
        )

    def _fingerprint(self, event: Event) -> int:
        """The same when an event is sent again. Changing this would make old files count twice."""
        if event.search_id:
            return self._hash("search", event.search_id, event.query)
        content = (event.query, event.time, event.session, event.language, event.hits, event.count, event.clicks or ())
        if not self._is_file:
            return self._hash("event", *content) if event.time and event.session else secrets.randbits(63)
        if event.time or event.session:
            return self._hash("event", *content)
        # A bare query may well be in two different files, so it is known by all those that came before it.
        self._previous = self._hash("after", self._previous, *content)
        return self._previous

    def _hash(self, *parts: object) -> int:
        hashed = self._keyed.copy()
        hashed.update(msgspec.json.encode(parts))
        return int.from_bytes(hashed.digest(), signed=True)

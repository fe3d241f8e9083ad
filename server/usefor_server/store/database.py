"""The SQLite database: one connection a thread, real transactions, numbered migrations."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from usefor._errors import StorageError

Parameters = Sequence[Any] | Mapping[str, Any]

BUSY_SECONDS = 60

_MIGRATIONS = Path(__file__).with_name("migrations")


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._local = threading.local()
        self._migrate()

    @property
    def connection(self) -> sqlite3.Connection:
        """This thread's. Outside `transaction`, each statement stands alone."""
        if getattr(self._local, "process", None) != os.getpid():
            self._local.connection, self._local.process = self._connect(), os.getpid()
        return self._local.connection  # type: ignore[no-any-return]

    def rows(self, query: str, parameters: Parameters = ()) -> list[sqlite3.Row]:
        with self.translating_errors():
            return self.connection.execute(query, parameters).fetchall()

    def row(self, query: str, parameters: Parameters = ()) -> sqlite3.Row | None:
        return next(iter(self.rows(query, parameters)), None)

    def value(self, query: str, parameters: Parameters = ()) -> Any:
        """The first column of the first row, or None."""
        row = self.row(query, parameters)
        return row[0] if row else None

    def change(self, statement: str, parameters: Parameters = ()) -> int:
        """The number of rows that it changed."""
        with self.transaction() as connection:
            return connection.execute(statement, parameters).rowcount

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, on disk when it ends, one writer at a time. One inside another joins it."""
        with self.translating_errors():
            connection = self.connection
            if connection.in_transaction:
                yield connection
                return
            connection.execute("BEGIN IMMEDIATE")
            try:
                yield connection
                connection.commit()
            finally:
                connection.rollback()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """The queries inside all see the database as of one moment. Other writers are not held up."""
        self.rows("SAVEPOINT reading")
        try:
            yield
        finally:
            self.rows("RELEASE reading")

    def close(self) -> None:
        """Closes this thread's connection, as must be done before a fork. It opens again on use."""
        if getattr(self._local, "process", None) == os.getpid():
            self._local.connection.close()
        self._local.process = None

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None)
        connection.row_factory = sqlite3.Row
        connection.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL;")
        return connection

    def _migrate(self) -> None:
        """The format version of a data folder is the set of migrations that it has had."""
        known = {int(path.name.partition("_")[0]): path for path in sorted(_MIGRATIONS.glob("*.sql"))}
        if newer := self._applied() - known.keys():
            raise StorageError(
                f"{self.path.parent} was written by a newer usefor: it has data format {max(newer)}, "
                f"and this release knows up to {max(known)}. Upgrade usefor."
            )
        if self._applied() == known.keys():
            return
        self._use_write_ahead_log()
        with self.transaction() as connection:
            connection.execute("CREATE TABLE IF NOT EXISTS migrations (number INTEGER PRIMARY KEY)")
            for number in sorted(known.keys() - self._applied()):
                for statement in _statements(known[number].read_text(encoding="utf-8")):
                    connection.execute(statement)
                connection.execute("INSERT INTO migrations VALUES (?)", [number])

    def _use_write_ahead_log(self) -> None:
        """SQLite does not wait its turn for this, and two commands may be making the folder at once."""
        for _ in range(100):
            try:
                self.rows("PRAGMA journal_mode = WAL")
            except StorageError:
                time.sleep(0.05)
            else:
                return

    def _applied(self) -> set[int]:
        if not self.row("SELECT 1 FROM sqlite_schema WHERE name = 'migrations'"):
            return set()
        return {number for (number,) in self.rows("SELECT number FROM migrations")}

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            raise StorageError(f"Cannot use the database {self.path}: {error}. {_remedy(error)}") from None


def is_damage(error: sqlite3.Error) -> bool:
    return _error_name(error).startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def _remedy(error: sqlite3.Error) -> str:
    if is_damage(error):
        return "Restore a backup, with `usefor restore FILE --replace`."
    if _error_name(error).startswith("SQLITE_BUSY"):
        return "Another writer is holding it; try again."
    return "Check its free space and permissions."


def _error_name(error: sqlite3.Error) -> str:
    """It may go on with a detail, as SQLITE_CORRUPT_INDEX does."""
    return getattr(error, "sqlite_errorname", "")


def _statements(script: str) -> Iterator[str]:
    """`executescript` would commit, and a migration must be all or nothing."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""

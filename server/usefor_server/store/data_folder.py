"""Opens a data folder, making it if need be."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from usefor._checkpoint import checkpoint
from usefor._errors import StorageError
from usefor_server.store.catalog import Catalog
from usefor_server.store.database import Database
from usefor_server.store.files import Files

DATABASE_FILE = "usefor.db"
FILES_FOLDER = "files"
REPLICA_MARK = "replica-of"


def made_folder(path: str | Path) -> Path:
    path = Path(path).expanduser()
    try:
        # It holds password hashes and private thesauri.
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        (path / FILES_FOLDER).mkdir(exist_ok=True)
    except OSError as error:
        raise StorageError(
            f"Cannot use {path} as the data folder: {error.strerror}. Choose another with --data-dir."
        ) from None
    return path


class DataFolder:
    def __init__(self, path: str | Path) -> None:
        self.path = made_folder(path)
        self.database = Database(self.path / DATABASE_FILE)
        self.files = Files(self.path / FILES_FOLDER, self.database)
        self.catalog = Catalog(self.database, self.files)
        self.replica_mark = self.path / REPLICA_MARK

    @property
    def is_replica(self) -> bool:
        return self.replica_mark.exists()

    @property
    def holds_data(self) -> bool:
        query = "SELECT 1 FROM thesauri UNION SELECT 1 FROM users UNION SELECT 1 FROM repositories"
        return bool(self.database.row(query))

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        """One holder at a time among threads and processes; a thread may take it again. A kill frees it."""
        from filelock import FileLock, Timeout

        lock = FileLock(self.path / "locks" / hashlib.sha256(name.encode()).hexdigest()[:16], is_singleton=True)
        while True:
            try:
                lock.acquire(timeout=0.2, poll_interval=0.01)
                break
            except Timeout:
                checkpoint("Waiting for another writer")
        try:
            yield
        finally:
            lock.release()

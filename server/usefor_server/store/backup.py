"""A whole data folder in one file, and back. Both are safe while a server is running on it."""

import filecmp
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePosixPath

from usefor._checkpoint import checkpoint
from usefor._errors import ConflictError, InvalidInputError, StorageError
from usefor._snapshot import flush
from usefor_server.settings import SETTINGS_FILE
from usefor_server.store.archive import MANIFEST, SUFFIXES, is_archive, unpack_archive, write_archive
from usefor_server.store.data_folder import DATABASE_FILE, FILES_FOLDER, REPLICA_MARK, DataFolder, made_folder
from usefor_server.store.database import BUSY_SECONDS, is_damage

_ATTEMPTS = 3
_SCRATCH = ".usefor-"
_JOURNALS = tuple(DATABASE_FILE + ending for ending in ("-wal", "-shm", "-journal"))
_NOT_A_USERS = {DATABASE_FILE, *_JOURNALS, FILES_FOLDER, REPLICA_MARK, MANIFEST, "locks", "run", "lost+found"}


def back_up(folder: DataFolder, target: Path) -> list[str]:
    """It appears whole or not at all. Gives the snapshots and models that the folder has lost."""
    if not target.name.endswith(SUFFIXES):
        raise InvalidInputError(f"A backup is a tar file. Give it a name that ends in {' or '.join(SUFFIXES)}.")
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=_SCRATCH) as scratch:
            lost = _write(folder, partial := Path(scratch, target.name))
            partial.chmod(0o600)
            flush(partial)
            partial.replace(target)
    except OSError as error:
        if error.filename and _SCRATCH not in str(error.filename):
            raise StorageError(f"Cannot read {error.filename}: {error.strerror}. No backup was made.") from None
        raise StorageError(
            f"Cannot write {target}: {error.strerror or error}. Check its folder, free space and permissions."
        ) from None
    return lost


def restore(path: Path, archive: Path, replace: bool) -> list[str]:
    """Nothing changes until the whole backup has been checked; then the database is swapped in one step.

    With `replace` the folder is not opened, since it may be damaged or of a newer release. Gives the user's files that
    differ from those in the backup and were kept. The settings always are: they say where this machine listens.
    """
    path = made_folder(path)
    if (path / REPLICA_MARK).exists():
        raise ConflictError(f"{path} is a replica's. Restore the backup on its primary, or choose another --data-dir.")
    if not replace and DataFolder(path).holds_data:
        raise ConflictError(f"{path} is not empty. Choose another --data-dir, or add --replace to lose what it has.")
    with tempfile.TemporaryDirectory(dir=path, prefix=_SCRATCH) as scratch:
        saved, kept = Path(scratch), []
        names = unpack_archive(archive, saved, _belongs_in_a_backup)
        _check_database(saved, archive)
        for name in (name for name in names if name != DATABASE_FILE):
            if _is_a_users(name) and (path / name).exists() and (name == SETTINGS_FILE or not replace):
                if not filecmp.cmp(saved / name, path / name, shallow=False):
                    kept.append(name)
            else:
                _move(saved / name, path / name)
        _copy_database(saved / DATABASE_FILE, path / DATABASE_FILE)
    return kept


def _write(folder: DataFolder, path: Path) -> list[str]:
    """A file may go after the database was copied, as when a model is replaced. Then it starts again."""
    copy = DataFolder(path.parent / "copy")
    for attempts_left in reversed(range(_ATTEMPTS)):
        checkpoint("Copying the database")
        _copy_database(folder.database.path, copy.database.path)
        named = copy.files.named()
        copy.database.close()
        absent = {name for name in named if not (folder.files.folder / name).exists()}
        lost = absent & folder.files.named()
        files = {DATABASE_FILE: copy.database.path, **dict(_users_files(folder.path))}
        files |= {f"{FILES_FOLDER}/{name}": folder.files.folder / name for name in sorted(named - lost)}
        try:
            write_archive(path, files)
            break
        except FileNotFoundError:
            if not attempts_left:
                raise
    return sorted(lost)


def _users_files(folder: Path, prefix: str = "", above: tuple[Path, ...] = ()) -> Iterator[tuple[str, Path]]:
    """Settings, profiles, certificates and whatever else, but not earlier backups. Links are followed, except back."""
    above = (*above, folder.resolve())
    for path in sorted(folder.iterdir()):
        if not _is_a_users(name := prefix + path.name):
            continue
        if path.is_dir() and not any(place.is_relative_to(path.resolve()) for place in above):
            yield from _users_files(path, f"{name}/", above)
        elif path.is_file() and not is_archive(path):
            yield name, path


def _is_a_users(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return parts[0] not in _NOT_A_USERS and not any(part.startswith(_SCRATCH) for part in parts)


def _belongs_in_a_backup(name: str) -> bool:
    return name == DATABASE_FILE or name.startswith(f"{FILES_FOLDER}/") or _is_a_users(name)


def _check_database(saved: Path, archive: Path) -> None:
    """Opening it also brings it to today's format."""
    try:
        with closing(DataFolder(saved).database) as database:
            if (verdict := database.value("PRAGMA quick_check")) != "ok":
                raise StorageError(f"Its database is damaged ({verdict}). Use an earlier backup.")
    except StorageError as error:
        raise InvalidInputError(f"{archive} cannot be restored, and nothing was changed. {error}") from None


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(source, target)
    flush(target)
    flush(target.parent)


def _copy_database(source: Path, target: Path) -> None:
    """Through SQLite, so that others who have either open see all of it or none."""
    try:
        _remove_if_unreadable(target)
        with closing(_connect(source)) as reading, closing(_connect(target)) as writing:
            reading.backup(writing)
    except sqlite3.Error as error:
        raise StorageError(f"Cannot copy the database to {target.parent}: {error}. Check its free space.") from None


def _remove_if_unreadable(database: Path) -> None:
    """SQLite will not write over a file whose start it cannot read."""
    try:
        with closing(_connect(database)) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        if not is_damage(error):
            raise
        for name in (*_JOURNALS, DATABASE_FILE):
            database.with_name(name).unlink(missing_ok=True)


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=BUSY_SECONDS)

"""The file that a backup is: a tar file whose last member has the checksum of each of the others."""

import hashlib
import io
import json
import shutil
import stat
import tarfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

from usefor._checkpoint import checkpoint
from usefor._errors import InvalidInputError
from usefor._formats.unpacking import DAMAGE

SUFFIXES = (".tar", ".tar.gz", ".tgz")
MANIFEST = "usefor-backup.json"

_FORMAT = 1
_MARK = {"comment": "usefor backup"}


class _Digesting:
    """A file may change between two readings, so its checksum is of the very bytes that are copied."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.digest = hashlib.sha256()

    def read(self, size: int = -1, /) -> bytes:
        checkpoint()
        self.digest.update(piece := self._file.read(size))
        return piece


def write_archive(path: Path, files: Mapping[str, Path]) -> None:
    """`files` are by their names in it. It is gzipped unless `path` ends in .tar."""
    options: dict[str, Any] = {"mode": "w"} if path.suffix == ".tar" else {"mode": "w:gz", "compresslevel": 3}
    digests: dict[str, str] = {}
    with tarfile.open(path, dereference=True, pax_headers=_MARK, **options) as archive:
        for name, source in files.items():
            checkpoint("Copying files", len(digests) / len(files))
            with source.open("rb") as file:
                archive.addfile(archive.gettarinfo(arcname=name, fileobj=file), content := _Digesting(file))
            digests[name] = content.digest.hexdigest()
        manifest, member = json.dumps({"format": _FORMAT, "sha256": digests}).encode(), tarfile.TarInfo(MANIFEST)
        member.size = len(manifest)
        archive.addfile(member, io.BytesIO(manifest))


def is_archive(path: Path) -> bool:
    if not path.name.endswith(SUFFIXES):
        return False
    try:
        with tarfile.open(path) as archive:
            return archive.pax_headers == _MARK
    except (tarfile.TarError, *DAMAGE):
        return False


def unpack_archive(path: Path, destination: Path, may_hold: Callable[[str], bool]) -> list[str]:
    """The names of its files, once all of them are found sound."""
    digests: dict[str, str] = {}
    with path.open("rb") as file:
        try:
            with tarfile.open(fileobj=file, mode="r|*") as archive:
                for member in archive:
                    checkpoint("Unpacking")
                    is_allowed = _stays_inside(member.name) and (member.name == MANIFEST or may_hold(member.name))
                    if not (is_allowed and member.isfile() and (content := archive.extractfile(member))):
                        raise _refusal(path, f"is not a usefor backup: it holds {member.name[:80]!r}")
                    digests[member.name] = _extracted(content, destination / member.name, member.mode)
            if not digests.pop(MANIFEST, ""):
                raise _refusal(path, "is cut short, or is not a usefor backup")
            manifest = json.loads((destination / MANIFEST).read_bytes())
        except (tarfile.TarError, *DAMAGE) as error:
            raise _refusal(path, f"cannot be unpacked ({error})") from None
    if not isinstance(manifest, dict) or manifest.get("format") != _FORMAT:
        raise _refusal(path, "was written by a newer usefor. Upgrade usefor")
    if manifest.get("sha256") != digests:
        raise _refusal(path, "is damaged: its checksums do not match. Use another copy")
    return list(digests)


def _stays_inside(name: str) -> bool:
    path = Path(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts


def _extracted(content: IO[bytes], path: Path, mode: int) -> str:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(digesting := _Digesting(content), file)
    path.chmod(mode & 0o777 | stat.S_IRUSR | stat.S_IWUSR)
    return digesting.digest.hexdigest()


def _refusal(path: Path, reason: str) -> InvalidInputError:
    return InvalidInputError(f"{path} {reason}. Nothing was changed.")

"""The replica's side of replication. What it has copied stays in service while the primary is down."""

import hashlib
from pathlib import Path

import msgspec

from usefor import InvalidInputError, StorageError, read_snapshot
from usefor._checkpoint import checkpoint
from usefor._snapshot import flush
from usefor_client import Client
from usefor_proto.v1 import replication_service_pb2 as pb
from usefor_server.application import Application
from usefor_server.store.data_folder import DataFolder
from usefor_server.store.replication import State, adopt, files_in

POLL_SECONDS = 1.0
_STATE_SECONDS = 10
_FILE_SECONDS = 3600


def dedicate(folder: DataFolder, primary: str) -> None:
    """Following replaces what a folder holds, so it must hold nothing of its own."""
    if not folder.is_replica and folder.holds_data:
        raise InvalidInputError(f"{folder.path} has data of its own. Give the replica an empty --data-dir.")
    folder.replica_mark.write_text(f"{primary}\n", encoding="utf-8")


class Follower:
    def __init__(self) -> None:
        self._digest = ""
        self._client: Client | None = None

    def follow_primary(self, app: Application) -> None:
        self._client = self._client or _client(app, _STATE_SECONDS)
        answer = self._client.call("GetReplicaState", pb.GetReplicaStateRequest(digest=self._digest))
        if not answer.state:
            return
        files, state = app.folder.files, msgspec.json.decode(answer.state, type=State)
        digests = {row["file"]: row["digest"] for row in state["attachments"]}
        for name in sorted(files_in(state)):
            if not (files.folder / name).exists():
                _fetch(app, files.folder / name, digests.get(name))
        earlier = files.named()
        adopt(app.database, state)
        app.shelf.refresh()
        files.release(earlier)
        self._digest = answer.digest


def _client(app: Application, timeout: float) -> Client:
    settings = app.settings
    has_certificate = bool(settings.follow_ca_cert and settings.tls_client_ca)
    return Client(
        settings.follow,
        token=settings.follow_token,
        timeout=timeout,
        retries=0,
        tls=settings.follow_tls,
        ca_cert=settings.follow_ca_cert or None,
        client_cert=settings.tls_cert if has_certificate else None,
        client_key=settings.tls_key if has_certificate else None,
    )


def _fetch(app: Application, path: Path, digest: str | None) -> None:
    """It gets its name only once it is whole and sound. A snapshot carries its own checksums."""
    with app.folder.files.new("partial") as partial, _client(app, _FILE_SECONDS) as client:
        received = hashlib.sha256()
        with partial.open("wb") as file:
            for piece in client.stream("GetReplicaFile", pb.GetReplicaFileRequest(name=path.name)):
                checkpoint()
                file.write(piece.content)
                received.update(piece.content)
        if digest is None:
            read_snapshot(partial)
        elif digest != received.hexdigest():
            raise StorageError(f"The primary's copy of {path.name} is damaged.")
        flush(partial)
        partial.replace(path)
        flush(path.parent)

"""The one way into the service layer. Permissions, limits and metrics are applied here, so no door can skip them."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from google.protobuf.message import Message

from usefor import AuthenticationError, InvalidInputError, LimitError, StorageError, UseforError
from usefor_server.access import ANONYMOUS, Caller, Role
from usefor_server.services.call import Call
from usefor_server.services.operations import Operation, operations
from usefor_server.settings import Settings
from usefor_server.shelf import Shelf
from usefor_server.store.data_folder import DataFolder
from usefor_server.store.people import People
from usefor_server.store.tokens import Tokens
from usefor_server.turns import Turns

_log = logging.getLogger(__name__)

# Large requests take turns, so that however many arrive, small ones share the processor with only one.
_LARGE_REQUEST_BYTES = 200_000
_MAX_WAITING_LARGE_REQUESTS = 15


class Observer:
    """Hears what the service layer does. A server's keeps metrics; a command has no use for them."""

    def finished(self, method: str, status: str, seconds: float) -> None: ...

    def normalized(self, thesaurus: str, characters: int, mentions: int) -> None: ...


class Application:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.folder = DataFolder(settings.data_dir)
        self.database = self.folder.database
        self.catalog = self.folder.catalog
        self.people = People(self.database)
        self.tokens = Tokens(self.database)
        self.shelf = Shelf(self.catalog)
        self.is_replica = self.folder.is_replica
        self.observer = Observer()
        self._large_requests = Turns("large requests", running=1, waiting=_MAX_WAITING_LARGE_REQUESTS)

    def authenticate(self, authorization: str, address: str = "") -> Caller:
        """From the value of an Authorization header, which may be empty."""
        if not authorization:
            return Caller(ANONYMOUS.name, Role.ANONYMOUS, address=address) if address else ANONYMOUS
        scheme, _, secret = authorization.partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationError("Send a token as `authorization: Bearer TOKEN`.")
        return self.tokens.caller(secret.strip(), address)

    def call(self, method: str, request: Any, caller: Caller) -> Any:
        """Runs an RPC. A stream, in or out, is an iterator of messages. Only a `UseforError` is raised."""
        operation, call = operations()[method], Call(self, caller)
        if operation.method.gives_stream:
            return self._stream(operation, call, request)
        started, status = time.perf_counter(), "OK"
        try:
            admitted = self._admitted(operation, call, request)
            if operation.method.takes_stream or self._size_of(request) <= _LARGE_REQUEST_BYTES:
                return operation.run(call, admitted)
            with self.large_turn():
                return operation.run(call, admitted)
        except Exception as error:
            explained = _explained(error)
            status = explained.status
            raise explained from None
        finally:
            self.observer.finished(method, status, time.perf_counter() - started)

    @contextmanager
    def changing(self, thesaurus: str) -> Iterator[None]:
        """Keeps other writers of a thesaurus out, in any process, and starts from what the last one left."""
        with self.folder.lock(f"thesaurus {thesaurus}"):
            self.shelf.refresh()
            yield

    def _size_of(self, request: Message) -> int:
        size, limit = request.ByteSize(), self.settings.max_request_bytes
        if size > limit:
            raise LimitError(f"The request has {size:,} bytes and the limit is {limit:,}. Send it in parts.")
        return size

    def _stream(self, operation: Operation, call: Call, request: Any) -> Iterator[Message]:
        started, status = time.perf_counter(), "CANCELLED"
        try:
            yield from operation.run(call, self._admitted(operation, call, request))
            status = "OK"
        except Exception as error:
            explained = _explained(error)
            status = explained.status
            raise explained from None
        finally:
            self.observer.finished(operation.method.name, status, time.perf_counter() - started)

    def _admitted(self, operation: Operation, call: Call, request: Any) -> Any:
        if self.is_replica and not (operation.method.only_reads and operation.role is Role.ANONYMOUS):
            raise StorageError(f"This is a read-only replica. Send {operation.method.name} to its primary.")
        if operation.role is Role.ANONYMOUS:
            return request
        call.require(Role.SIGNED_IN)
        if operation.method.takes_stream:
            return _each_admitted(operation.role, call, request)
        call.require(operation.role, getattr(request, "thesaurus", None))
        return request

    def large_turn(self) -> AbstractContextManager[None]:
        """For work that keeps the processor busy for long."""
        return self._large_requests.take()


def _each_admitted(role: Role, call: Call, requests: Iterable[Message]) -> Iterator[Message]:
    """The first message of a stream names the thesaurus; a later one that names another is checked too."""
    checked: set[str | None] = set()
    for request in requests:
        name = getattr(request, "thesaurus", None)
        if not checked or (name and name not in checked):
            call.require(role, name)
            checked.add(name)
        yield request
    if not checked:
        raise InvalidInputError("The stream is empty.")


def _explained(error: Exception) -> UseforError:
    if isinstance(error, UseforError):
        return error
    if isinstance(error, OSError) and error.strerror:
        return StorageError(f"{error.strerror}{f': {error.filename}' if error.filename else ''}. Check the disk.")
    _log.error("Unexpected error", exc_info=error)
    return UseforError(f"Internal error ({type(error).__name__}). The log has the details; please report it.")

"""Starts, lends and kills the workers."""

import atexit
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Pipe

import msgspec

from usefor import DeadlineError, InvalidInputError, LimitError, UnavailableError
from usefor._checkpoint import checkpoint
from usefor._model.statements import Statements
from usefor_server.sparql.orders import IDLE_SECONDS, Order, Reply
from usefor_server.turns import Turns

_MAX_RUNNING = 2
_MAX_WAITING = 14
_MAX_IDLE = 3
_LOADING_SECONDS = 600


class _Worker:
    """A new interpreter, never a fork: a copy of a process that runs gRPC is not safe to use."""

    def __init__(self, digest: str) -> None:
        self.digest, self.last_used = digest, time.monotonic()
        self._line, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "usefor_server.sparql.worker", str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )

    @property
    def is_fit(self) -> bool:
        """It is given up a little before it would end of itself."""
        return self._process.poll() is None and time.monotonic() - self.last_used < 0.9 * IDLE_SECONDS

    def load(self, statements: Statements) -> None:
        try:
            self._exchange(bytes(statements.compressed), _LOADING_SECONDS)
        except (EOFError, OSError):
            raise UnavailableError(
                "The thesaurus could not be loaded for SPARQL. The server may lack memory."
            ) from None

    def run(self, order: Order) -> Reply:
        limits = order.limits
        try:
            return self._exchange(msgspec.msgpack.encode(order), limits.seconds)
        except TimeoutError:
            raise DeadlineError(
                f"The query was stopped at the time limit of {limits.seconds:g} s. Narrow it, or export the thesaurus."
            ) from None
        except (EOFError, OSError):
            raise LimitError(
                f"The query was stopped: it needs more than the limit of {limits.memory_bytes // 2**20:,} MiB of "
                "memory, or is nested too deeply. Narrow it, or export the thesaurus."
            ) from None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._line.close()

    def _exchange(self, message: bytes, seconds: float) -> Reply:
        self._line.send_bytes(message)
        deadline = time.monotonic() + seconds
        while not self._line.poll(0.05):
            checkpoint()
            if time.monotonic() > deadline:
                raise TimeoutError
        self.last_used = time.monotonic()
        return msgspec.msgpack.decode(self._line.recv_bytes(), type=Reply)


class Pool:
    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self._turns = Turns("SPARQL queries", _MAX_RUNNING, _MAX_WAITING)
        atexit.register(self.close)

    def answer(self, statements: Statements, order: Order) -> Reply:
        if os.name != "posix":
            raise UnavailableError("SPARQL needs a server on Linux or macOS, where a query can be confined.")
        with self._turns.take(), self._worker_for(statements) as worker:
            reply = worker.run(order)
        if reply.error:
            raise (LimitError if reply.is_past_limit else InvalidInputError)(reply.error)
        return reply

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().kill()

    @contextmanager
    def _worker_for(self, statements: Statements) -> Iterator[_Worker]:
        ready = self._take(statements.digest)
        worker = ready or _Worker(statements.digest)
        try:
            if not ready:
                worker.load(statements)
            yield worker
        except BaseException:
            worker.kill()
            raise
        with self._lock:
            self._idle.append(worker)
            if len(self._idle) > _MAX_IDLE:
                self._idle.pop(0).kill()

    def _take(self, digest: str) -> _Worker | None:
        with self._lock:
            for worker in self._idle[::-1]:
                if not worker.is_fit:
                    self._idle.remove(worker)
                    worker.kill()
                elif worker.digest == digest:
                    self._idle.remove(worker)
                    return worker
        return None

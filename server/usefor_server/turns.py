"""A short queue for work of which only a little may run at once."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from usefor import LimitError
from usefor._checkpoint import checkpoint


class OverloadError(LimitError):
    """The request is fine, but the server is too busy for it now."""


class Turns:
    def __init__(self, work: str, running: int, waiting: int) -> None:
        """`work` names, in the plural, what takes turns."""
        self._work = work
        self._places = threading.BoundedSemaphore(running + waiting)
        self._turns = threading.BoundedSemaphore(running)
        self._holders: set[int] = set()

    @contextmanager
    def take(self) -> Iterator[None]:
        """Waits, for as long as the caller does, unless the queue is full. One turn inside another joins it."""
        if (thread := threading.get_ident()) in self._holders:
            yield
            return
        if not self._places.acquire(blocking=False):
            raise OverloadError(f"The server has too many {self._work} waiting. Try again shortly.")
        try:
            while not self._turns.acquire(timeout=0.05):
                checkpoint()
            try:
                self._holders.add(thread)
                yield
            finally:
                self._holders.discard(thread)
                self._turns.release()
        finally:
            self._places.release()

"""Lets a caller stop long work, and watch it, without an extra argument on every function."""

from collections.abc import Callable
from contextvars import ContextVar

Watcher = Callable[[str, float | None], None]
"""Hears the stage of the work and the fraction of it that is done. It stops the work by raising."""

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def checkpoint(stage: str = "", done: float | None = None) -> None:
    """Mark a place where work may stop. With a stage, report progress too."""
    if watcher := _watcher.get():
        watcher(stage, done)


class watching:
    """Has a watcher hear the checkpoints within. Every call enters one, and a class costs a third of a generator."""

    def __init__(self, watcher: Watcher) -> None:
        self._watcher = watcher

    def __enter__(self) -> None:
        self._token = _watcher.set(self._watcher)

    def __exit__(self, *_: object) -> None:
        _watcher.reset(self._token)

"""The base of the log readers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, ClassVar

import msgspec

from usefor._lines import Line
from usefor_learning.logs.events import BadEventError, Event

MAX_NAMES_LISTED = 30


@dataclass(frozen=True)
class LogOptions:
    format: str = ""
    """Told from the content unless given."""
    parameter: str = ""
    """The one in a request's address that holds the query."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """What the columns of a table hold, by header."""
    time_format: str = ""
    """For `strptime`."""


class LogReader:
    """Reads one file, and may remember its earlier lines."""

    name: ClassVar[str]
    has_columns: ClassVar[bool] = False
    has_parameters: ClassVar[bool] = False

    def __init__(self, options: LogOptions) -> None:
        self.options = options

    def fit(self, head: Sequence[str]) -> int:
        """How many of the file's first lines look like this format."""
        raise NotImplementedError

    def records(self, lines: Iterator[Line]) -> Iterator[Line]:
        """The lines that `events` should get."""
        return lines

    def events(self, text: str) -> Sequence[Event]:
        """None for a sound line that tells of no search. Raises `BadEventError` for one that is not sound."""
        raise NotImplementedError

    def advice(self) -> str:
        """What to try if the file gave no event."""
        return ""

    def remarks(self) -> list[str]:
        """How the file was understood, once it has been read."""
        return []


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name[:40]}"' for name in islice(names, MAX_NAMES_LISTED))


def json_object(text: str) -> dict[str, Any]:
    try:
        value = msgspec.json.decode(text.strip().removesuffix(","))
    except (msgspec.DecodeError, RecursionError):
        raise BadEventError("it is not valid JSON") from None
    if not isinstance(value, dict):
        raise BadEventError("it is not a JSON object")
    return value

"""usefor's own log: a JSON object for each search."""

from collections.abc import Sequence

from usefor_learning.logs.events import BadEventError, Click, Event
from usefor_learning.logs.reader import MAX_NAMES_LISTED, LogOptions, LogReader, json_object, quoted
from usefor_learning.logs.values import decimal, name_of, seconds_of, whole_number

_FIELDS = frozenset("query time timestamp session session_id language hits count clicks search_id".split())


class JsonLinesReader(LogReader):
    name = "jsonl"

    def __init__(self, options: LogOptions) -> None:
        super().__init__(options)
        self._unused: set[str] = set()

    def fit(self, head: Sequence[str]) -> int:
        return sum(line.lstrip().startswith("{") for line in head)

    def events(self, text: str) -> Sequence[Event]:
        if text.strip() in ("[", "]"):
            return ()
        fields = {name.strip().lower(): value for name, value in json_object(text).items()}
        if len(self._unused) < MAX_NAMES_LISTED:
            self._unused |= fields.keys() - _FIELDS
        query, count = fields.get("query"), whole_number(fields.get("count"), "count")
        if isinstance(query, list | dict | bool):
            raise BadEventError("query must be text")
        if count == 0:
            return ()
        event = Event(
            query="" if query is None else str(query),
            time=seconds_of(fields.get("time", fields.get("timestamp")), self.options.time_format),
            session=name_of(fields.get("session", fields.get("session_id")), "session"),
            language=name_of(fields.get("language"), "language"),
            hits=whole_number(fields.get("hits"), "hits"),
            count=count or 1,
            clicks=_clicks(fields.get("clicks")),
            search_id=name_of(fields.get("search_id"), "search_id"),
        )
        return (event,)

    def advice(self) -> str:
        return 'Each line should be one object, such as {"query": "acid rain"}.'

    def remarks(self) -> list[str]:
        return [f"Fields not used: {quoted(sorted(self._unused))}"] if self._unused else []


def _clicks(value: object) -> tuple[Click, ...] | None:
    if value is None:
        return None
    if not isinstance(value, list) or not all(isinstance(click, dict | str) for click in value):
        raise BadEventError('clicks must be a list such as [{"document": "d1", "position": 1}]')
    clicks = ({"document": click} if isinstance(click, str) else click for click in value)
    return tuple(Click(name_of(c.get("document"), "document"), decimal(c.get("position"), "position")) for c in clicks)

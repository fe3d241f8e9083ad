"""A web server's access log, in the common or the combined format."""

import re
from collections import Counter
from collections.abc import Sequence

from usefor_learning.logs.addresses import parameters_of
from usefor_learning.logs.events import BadEventError, Event
from usefor_learning.logs.reader import LogOptions, LogReader
from usefor_learning.logs.values import seconds_of

_QUOTED = r'(?:[^"\\]|\\.)*'
_LINE = re.compile(
    rf'(?:\S+ )?(?P<client>\S+) \S+ \S+ \[(?P<time>[^\]]+)\] "(?P<request>{_QUOTED})" (?P<status>\d{{3}}) \S+'
    rf'(?: "{_QUOTED}" "(?P<agent>{_QUOTED})")?'
)
_ESCAPED_BYTE = re.compile(r"\\x([0-9a-fA-F]{2})")
_ROBOT = re.compile(r"(?<!cu)bot\b|crawl|spider|slurp|headless|monitor|uptime|scrapy", re.IGNORECASE)
_USUAL_PARAMETERS = ("q", "query", "lookfor", "search", "s")
_MAX_PARAMETERS_SEEN = 100


class WebAccessReader(LogReader):
    name = "access"
    has_parameters = True

    def __init__(self, options: LogOptions) -> None:
        super().__init__(options)
        self._wanted = (options.parameter,) if options.parameter else _USUAL_PARAMETERS
        self._seen: Counter[str] = Counter()

    def fit(self, head: Sequence[str]) -> int:
        return sum(bool(_LINE.match(line)) for line in head)

    def events(self, text: str) -> Sequence[Event]:
        if not (line := _LINE.match(text.strip())):
            raise BadEventError("it is not in the common or the combined log format")
        method, _, rest = line["request"].partition(" ")
        query_string, agent = rest.rsplit(" HTTP/", 1)[0].partition("?")[2], line["agent"] or ""
        if not query_string or method == "HEAD" or line["status"] >= "400" or _ROBOT.search(agent):
            return ()
        parameters = parameters_of(_ESCAPED_BYTE.sub(r"%\1", query_string).replace('\\"', '"'))
        if len(self._seen) < _MAX_PARAMETERS_SEEN:
            self._seen.update(name[:40] for name in parameters)
        query = next((parameters[name] for name in self._wanted if parameters.get(name, "").strip()), "")
        if not query:
            return ()
        return (Event(query, seconds_of(line["time"], self.options.time_format), f"{line['client']} {agent}"),)

    def advice(self) -> str:
        seen = ", ".join(name for name, _ in self._seen.most_common(8)) or "none"
        return f"Name the parameter that holds the query with --parameter. The requests have: {seen}."

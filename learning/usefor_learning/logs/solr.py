"""Solr's request log. It has hit counts, but no sessions and no clicks."""

import re
from collections.abc import Sequence

from usefor_learning.logs.addresses import parameters_of
from usefor_learning.logs.events import BadEventError, Event
from usefor_learning.logs.reader import LogOptions, LogReader
from usefor_learning.logs.values import seconds_of

_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:[.,]\d+)?")
_REQUEST = re.compile(r" params=\{(?P<parameters>.*)\} (?P<outcome>[^{}]*)$")
_HITS = re.compile(r"\bhits=(\d{1,18})")
# Solr's other messages, and the stack traces under them.
_OTHER_OUTPUT = re.compile(r"\d{4}-\d\d-\d\d|INFO|WARN|ERROR|\s|Caused by|(?:org|java|com)\.")
_SYNTAX = re.compile(
    r"""\{![^{}]*\}                                          # local parameters
      | [\[{][^\[\]{}]*\sTO\s[^\[\]{}]*[\]}]                 # a range
      | (?:(?<!\S)[-!]|\bNOT\s+)(?:[\w.]+:)?(?:"[^"]*"|\([^()]*\)|\S+)  # what must be absent
      | (?<![\w.\\])[\w.]+:(?=\S)                            # a field
      | [~^][\d.]* | \b(?:AND|OR)\b | && | \|\| | (?<!\S)\+ | (?<!\\)[()"*?]""",
    re.VERBOSE,
)
_REPEAT_SECONDS = 1


class SolrReader(LogReader):
    name = "solr"
    has_parameters = True

    def __init__(self, options: LogOptions) -> None:
        super().__init__(options)
        self._last = Event("")

    def fit(self, head: Sequence[str]) -> int:
        return sum(" params={" in line or " o.a.s." in line for line in head)

    def events(self, text: str) -> Sequence[Event]:
        if " params={" not in text:
            if _OTHER_OUTPUT.match(text):
                return ()
            raise BadEventError("it is not a line of a Solr log")
        request = _REQUEST.search(text, text.index(" params={")) if text.count(" params={") == 1 else None
        if not request or "QTime=" not in request["outcome"]:
            raise BadEventError("the request is cut short")
        parameters, hits = parameters_of(request["parameters"]), _HITS.search(request["outcome"])
        query = words_of(parameters.get(self.options.parameter or "q", ""))
        # A shard's part of a search, or a later page of it, is not another search.
        if not (query and hits) or parameters.get("isShard") == "true" or parameters.get("start", "0") not in ("", "0"):
            return ()
        time = _TIME.search(text)
        event = Event(query, seconds_of(time and time[0]), hits=int(hits[1]))
        last, self._last = self._last, event
        is_repeat = query == last.query and event.time and last.time and abs(event.time - last.time) < _REPEAT_SECONDS
        return () if is_repeat else (event,)

    def advice(self) -> str:
        return f"No request has words in {self.options.parameter or 'q'}. Name another parameter with --parameter."


def words_of(query: str) -> str:
    """What the searcher typed, as far as it can be told from a query in Lucene's syntax."""
    clauses = (" ".join(_SYNTAX.sub(" ", c.replace("*:*", " ")).split()) for c in re.split(r" OR ", query[:20_000]))
    # Applications often ask for the same words in several fields.
    return " ".join(dict.fromkeys(filter(None, clauses))).replace("\\", "")

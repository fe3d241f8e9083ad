"""Tells a log's format from its content, and reads it in bounded memory."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO

from usefor._checkpoint import checkpoint
from usefor._errors import InvalidInputError
from usefor._formats.unpacking import MAX_FILE_BYTES, too_large
from usefor._lines import Line, read_lines
from usefor_learning.logs.events import BadEventError, Event, checked_event
from usefor_learning.logs.json_lines import JsonLinesReader
from usefor_learning.logs.reader import LogOptions, LogReader
from usefor_learning.logs.solr import SolrReader
from usefor_learning.logs.table import TableReader
from usefor_learning.logs.ubi import UbiReader
from usefor_learning.logs.web_access import WebAccessReader

READERS = {reader.name: reader for reader in (UbiReader, JsonLinesReader, SolrReader, WebAccessReader, TableReader)}
MAX_LINE_CHARACTERS = 100_000
MAX_NAMED_BAD_LINES = 100
_HEAD_LINES = 200


@dataclass(frozen=True)
class BadLine:
    number: int
    problem: str


class LogFile:
    """Its counts and remarks are complete once `events` has run to the end."""

    def __init__(self, file: IO[bytes], name: str, options: LogOptions, limit: int = MAX_FILE_BYTES) -> None:
        """The file must be seekable. `limit` bounds its text once it is decompressed."""
        lines = _lines_with_text(file, name, limit)
        head = list(islice(lines, _HEAD_LINES))
        self._name, self._lines = name, chain(head, lines)
        self._reader = _reader_for(head, name, options)
        _check_options(self._reader, name)
        self.format = self._reader.name
        self._event_count = self._search_count = 0
        self._guessed_encoding = ""
        self.skipped_count = 0
        """Of sound lines that tell of no search."""
        self.bad_count = 0
        self.bad_lines: list[BadLine] = []

    def events(self) -> Iterator[Event]:
        for line in self._reader.records(map(self._noting_encoding, self._lines)):
            for event in self._events_of(line):
                self._event_count += 1
                self._search_count += event.count
                yield event
        if not self._event_count:
            first = "".join(f" On line {bad.number}, {bad.problem}." for bad in self.bad_lines[:1])
            message = f"{self._name} was read as {self.format}, and holds no search.{first} {self._reader.advice()}"
            raise InvalidInputError(message.strip())

    def remarks(self) -> list[str]:
        remarks = self._reader.remarks()
        if self._guessed_encoding:
            remarks.append(f"Not all UTF-8; the rest was read as {self._guessed_encoding}")
        if self._search_count > self._event_count:
            remarks.append(f"With their counts, the events stand for {self._search_count:,} searches")
        return remarks

    def _noting_encoding(self, line: Line) -> Line:
        self._guessed_encoding = line.guessed_encoding
        return line

    def _events_of(self, line: Line) -> list[Event]:
        try:
            if line.problem:
                raise BadEventError(line.problem)
            events = [checked_event(event) for event in self._reader.events(line.text)]
        except BadEventError as error:
            self.bad_count += 1
            if len(self.bad_lines) < MAX_NAMED_BAD_LINES:
                self.bad_lines.append(BadLine(line.number, str(error)))
            return []
        self.skipped_count += not events
        return events


def _lines_with_text(file: IO[bytes], name: str, limit: int) -> Iterator[Line]:
    size, characters = file.seek(0, os.SEEK_END), 0
    file.seek(0)
    for line in read_lines(file, name, MAX_LINE_CHARACTERS):
        characters += MAX_LINE_CHARACTERS if line.problem else len(line.text) + 1
        if characters > limit:
            raise too_large(name, limit)
        if line.number % 2_000 == 1:
            checkpoint("Reading the log", file.tell() / size)
        if line.problem or line.text.strip(" \t\x00\x1a"):
            yield line


def _check_options(reader: LogReader, name: str) -> None:
    """Searches that were stored without what an option was to add could only be deleted with the whole log."""
    if reader.options.columns and not reader.has_columns:
        raise InvalidInputError(f"{name} is read as {reader.name}, and --column is only for a table.")
    if reader.options.parameter and not reader.has_parameters:
        raise InvalidInputError(
            f"{name} is read as {reader.name}, and --parameter is only for a Solr or an access log."
        )


def _reader_for(head: list[Line], name: str, options: LogOptions) -> LogReader:
    if not head:
        raise InvalidInputError(f"{name} is empty.")
    if options.format:
        if options.format not in READERS:
            raise InvalidInputError(f"{options.format[:40]!r} is not a log format. Use one of {', '.join(READERS)}.")
        return READERS[options.format](options)
    texts = [line.text for line in head]
    fits = {reader: reader.fit(texts) for reader in (kind(options) for kind in READERS.values())}
    # UBI is JSON too, so the first reader that fits most of what any reader fits is taken.
    if best := max(fits.values()):
        return next(reader for reader, fit in fits.items() if fit > best / 2)
    raise InvalidInputError(
        f"{name} is not a log that usefor knows: JSON Lines (an object a line), CSV, OpenSearch UBI, a Solr request "
        "log or a web access log. A table must be saved as CSV, with a column headed query or named with --column "
        'HEADER=query. Above a plain list of queries, add a line that says "query".'
    )

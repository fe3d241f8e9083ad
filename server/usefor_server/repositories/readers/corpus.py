"""A corpus in JSON Lines: `document_id` is the identifier, `text` the description, and Dublin Core keys count too."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from usefor._lines import MAX_LINE_CHARACTERS
from usefor_server.repositories.dublin_core import MAX_RECORD_CHARACTERS
from usefor_server.repositories.readers.headers import KEY, Headers
from usefor_server.repositories.readers.record_file import Placed, RecordFile
from usefor_server.repositories.record import BadRecord, Record, Value

_GAP = re.compile(r"(?:[\s,\[\]]|(?:#|//).*\n)*+")
_OBJECT_STARTS_A_LINE = re.compile(r'^\{"[^"]', re.MULTILINE)
_OBJECT_ON_ONE_LINE = re.compile(r"^\{.*\},? *$", re.MULTILINE)
_WRAPPING_KEYS = ("records", "items", "documents", "docs", "results", "data")
_NAMING_KEYS = ("uri", "label", "name", "value")
_MAX_OBJECT_CHARACTERS = 4 * MAX_RECORD_CHARACTERS

_Parsed = tuple[str, Any] | BadRecord
"""A line or the number of an object, with what it holds."""


def is_json(file: RecordFile) -> bool:
    return file.head.startswith("{", _end_of_gap(file.head, 0)) or bool(_OBJECT_STARTS_A_LINE.search(file.head[:2_000]))


def read_json(file: RecordFile) -> Iterator[Placed]:
    """Objects may also be in an array, or spread over several lines."""
    headers = Headers(file)
    is_by_line = not file.head.startswith("[") and _OBJECT_ON_ONE_LINE.search(file.head)
    for parsed in _by_line(file) if is_by_line else _spread(file):
        if isinstance(parsed, BadRecord):
            yield parsed
        else:
            yield from (_record(fields, place, headers) for place, fields in _unwrapped(*parsed))
    headers.remark_on_unread()


def _by_line(file: RecordFile) -> Iterator[_Parsed]:
    for number, line in enumerate(map(str.strip, file.lines(MAX_LINE_CHARACTERS)), 1):
        if line and not line.startswith(("#", "//")):
            try:
                yield f"line {number}", json.loads(line.removesuffix(","))
            except (ValueError, RecursionError) as error:
                yield BadRecord(f"line {number}", f"It is not valid JSON: {getattr(error, 'msg', 'too large')}.")


def _spread(file: RecordFile) -> Iterator[_Parsed]:
    decoder, text, number = json.JSONDecoder(), "", 1
    for chunk in file.chunks():
        text, done = text + chunk, 0
        try:
            while (start := _end_of_gap(text, done)) < len(text):
                fields, done = decoder.raw_decode(text, start)
                yield f"object {number}", fields
                number += 1
        except (ValueError, RecursionError):
            pass  # The rest of the object may be in the next chunk.
        text = text[_end_of_gap(text, done) :]
        if len(text) > _MAX_OBJECT_CHARACTERS:
            break
    if text:
        too_long = f", or is longer than {_MAX_OBJECT_CHARACTERS:,} characters" * (len(text) > _MAX_OBJECT_CHARACTERS)
        problem = f"It is not valid JSON{too_long}, so none after it was read either. Write one record on each line."
        yield BadRecord(f"object {number}", problem)


def _end_of_gap(text: str, start: int) -> int:
    gap = _GAP.match(text, start)
    return gap.end() if gap else start


def _unwrapped(place: str, fields: Any) -> list[tuple[str, Any]]:
    """An export or the answer of an API often holds its records in one object, as in {"records": [...]}."""
    if isinstance(fields, dict) and not fields.keys() & {"document_id", "id", "text"}:
        for key in _WRAPPING_KEYS:
            if isinstance(items := fields.get(key), list) and any(isinstance(item, dict) for item in items):
                return [(f"{place}, item {number}", item) for number, item in enumerate(items, 1)]
    return [(place, fields)]


def _record(fields: Any, place: str, headers: Headers) -> Placed:
    if not isinstance(fields, dict):
        return BadRecord(place, 'It should be an object, such as {"document_id": "1", "text": "..."}.')
    metadata = fields.pop("metadata") if isinstance(fields.get("metadata"), dict) else {}
    headers.note_unread([*fields, *metadata])
    identifier, values = "", list[Value]()
    for name, content in (*fields.items(), *metadata.items()):
        if meaning := headers.meaning(name):
            texts = [text for item in (content if isinstance(content, list) else [content]) if (text := _text(item))]
            if meaning.element != KEY:
                values += [meaning._replace(text=text) for text in texts]
            elif texts and (name == "document_id" or not identifier):
                identifier = texts[0]
    return place, Record(identifier, tuple(values))


def _text(item: object) -> str:
    if isinstance(item, dict):
        item = next(filter(None, map(item.get, _NAMING_KEYS)), None)
    if isinstance(item, float):  # pandas writes a column that has gaps as 2019.0 and NaN.
        return str(item).removesuffix(".0") if math.isfinite(item) else ""
    return str(item) if type(item) in (str, int) else ""

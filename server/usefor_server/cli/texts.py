"""What the commands that take a text have in common: TEXT, --file and --jsonl."""

import sys
from collections.abc import Iterator
from typing import Any

import msgspec
from google.protobuf.message import Message

from usefor import InvalidInputError, LimitError, NotFoundError, UseforError
from usefor._formats.decoding import decode_text
from usefor._formats.unpacking import read_bounded, unpack
from usefor._lines import Line, read_lines
from usefor_server.cli.backend import Backend
from usefor_server.cli.inputs import display_name, opened
from usefor_server.cli.output import warn
from usefor_server.json_mapping import field_named, from_dict, parse_object, to_json

_MAX_TEXT_FILE_BYTES = 256 * 2**20
_FAULTS_OF_ONE_LINE = (InvalidInputError, NotFoundError, LimitError)


def answers(
    backend: Backend, method: str, request: Any, text: str | None, file: str | None, jsonl: str | None
) -> Iterator[Any]:
    """The answer for one text, for the command to show. With --jsonl there is none: each line is answered in JSON."""
    if sum(given is not None for given in (text, file, jsonl)) > 1:
        raise InvalidInputError("Give only one of TEXT, --file and --jsonl.")
    if jsonl is not None:
        _answer_lines(backend, method, request, jsonl)
        return
    if text is None and file is None and sys.stdin.isatty():
        raise InvalidInputError("There is no text. Give it as an argument, or with --file or --jsonl.")
    request.text = read_text(file or "-") if text is None else _from_shell(text)
    yield backend.call(method, request)


def _from_shell(argument: str) -> str:
    """A terminal that is not set to UTF-8 hands over bytes that Python cannot decode."""
    return decode_text(argument.encode(errors="surrogateescape"), "the text")[0]


def read_text(path: str) -> str:
    with opened(path) as file:
        content = unpack(read_bounded(file, path, _MAX_TEXT_FILE_BYTES), path, _MAX_TEXT_FILE_BYTES)
    if content.startswith((b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InvalidInputError(f"{path} is a PDF or an office document. Extract its text first.")
    text, guessed = decode_text(content, path)
    if guessed:
        _warn_of_guess(path, guessed)
    return text


def _warn_of_guess(path: str, encoding: str) -> None:
    warn(f"{display_name(path)} is not UTF-8; it was read as {encoding}.")


def _answer_lines(backend: Backend, method: str, defaults: Message, path: str) -> None:
    ignored: set[str] = set()
    answered, failed, first_failure, has_guessed = 0, 0, "", False
    with opened(path) as file:
        for line in read_lines(file, path):
            if not line.text.strip() and not line.problem:
                continue
            if line.guessed_encoding and not has_guessed:
                has_guessed = True
                _warn_of_guess(path, line.guessed_encoding)
            fields: dict[str, Any] = {}
            try:
                fields = _fields(line)
                answer = to_json(backend.call(method, _request(fields, defaults, ignored)))
                answered += 1
            except _FAULTS_OF_ONE_LINE as error:
                answer = _error_line(line, fields, error)
                failed, first_failure = failed + 1, first_failure or f"Line {line.number}: {error}"
            sys.stdout.buffer.write(answer + b"\n")
            if path == "-":
                sys.stdout.buffer.flush()
    sys.stdout.buffer.flush()
    if failed:
        warn(f"{failed:,} of {answered + failed:,} lines failed; each has an error line in the output. {first_failure}")
    if failed and not answered:
        sys.exit(1)


def _fields(line: Line) -> dict[str, Any]:
    if line.problem:
        raise LimitError(line.problem)
    return parse_object(line.text)


def _request(fields: dict[str, Any], defaults: Message, ignored: set[str]) -> Message:
    """Other fields are passed over, so that a corpus can be sent as it is."""
    descriptor = defaults.DESCRIPTOR
    known = {name: value for name, value in fields.items() if field_named(descriptor, name)}
    if known.keys() <= {"document_id", "language", "thesaurus"}:
        raise InvalidInputError('The line has no "text".')
    for name in fields:
        if name not in known and name not in ignored and name != "document_id":
            ignored.add(name)
            warn(f"The field {name[:80]!r} is not part of the request, and is ignored.")
    request = type(defaults)()
    request.CopyFrom(defaults)
    return from_dict(known, request)


def _error_line(line: Line, fields: dict[str, Any], error: UseforError) -> bytes:
    document_id = str(fields.get("document_id") or "").encode(errors="replace").decode()
    message = f"Line {line.number}: {error}".encode(errors="replace").decode()
    return msgspec.json.encode({"document_id": document_id, "error": {"status": error.status, "message": message}})

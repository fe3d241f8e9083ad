"""From query parameters, JSON, JSON Lines and files to request messages."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from usefor import InvalidInputError, LimitError
from usefor._checkpoint import checkpoint
from usefor._formats.decoding import decode_text
from usefor._lines import Line, read_lines
from usefor_server.doors.http.adapter import Question
from usefor_server.doors.http.exchange import application
from usefor_server.doors.http.rest.resources import Resource
from usefor_server.doors.lexical import field_of, from_lexical
from usefor_server.json_mapping import Descriptor, from_dict, is_map, parse_object
from usefor_server.services.downloads import pieces_of


def fits_query(field: FieldDescriptor) -> bool:
    return not field.message_type and field.type != FieldDescriptor.TYPE_BYTES


def single_request(resource: Resource, question: Question) -> Message:
    """The query string supplies the fields that the body leaves out."""
    request = options_of(resource, question.query.multi_items())
    if resource.takes_text and question.media_type == "text/plain" and "thesaurus" in question.query:
        return from_dict({"text": _plain_text(question)}, request) if question.body else request
    if not question.body.strip():
        return request
    try:
        fields = parse_object(question.body)
    except InvalidInputError as error:
        remedy = "Send the fields as a JSON object, or in the query string."
        if resource.takes_text:
            remedy += " A text alone goes as text/plain, with ?thesaurus=NAME."
        raise InvalidInputError(f"{error} {remedy}") from None
    return from_dict(fields, request)


def line_requests(
    resource: Resource, question: Question, on_bad_line: Callable[[InvalidInputError, str], None]
) -> Iterator[Message]:
    """`on_bad_line` hears the fault, and the line's `document_id` if it could be read."""
    options = options_of(resource, question.query.multi_items())
    for line in _lines(question):
        if line.text.strip():
            request = resource.method.request_type()
            request.CopyFrom(options)
            fields: dict[str, Any] = {}
            try:
                yield from_dict(fields := parse_object(line.text), request)
            except InvalidInputError as error:
                on_bad_line(InvalidInputError(f"Line {line.number}: {error}"), str(fields.get("document_id") or ""))


def file_requests(
    resource: Resource, parameters: Iterable[tuple[str, str]], file: Iterable[bytes]
) -> Iterator[Message]:
    """The options go first and alone, so that a caller who may not upload is refused before the file is read."""
    piece_type: Callable[..., Message] = resource.method.request_type
    yield options_of(resource, parameters)
    for piece in file:
        yield piece_type(content=piece)


def form_requests(resource: Resource, question: Question) -> Iterator[Message]:
    """From multipart/form-data: one file, and the options as fields."""
    from python_multipart import parse_form

    fields: list[Any] = []
    files: list[Any] = []
    try:
        headers = {"Content-Type": question.request.headers["content-type"].encode("latin-1")}
        parse_form(headers, io.BytesIO(question.body), fields.append, files.append)
        parameters = [(field.field_name.decode(), (field.value or b"").decode()) for field in fields]
    except ValueError as error:
        raise InvalidInputError(f"The form is malformed: {str(error)[:200]}.") from None
    if len(files) != 1:
        raise InvalidInputError(f"The form has {len(files)} files and needs one, as in `curl -F file=@PATH`.")
    parameters = [("file_name", files[0].file_name.decode(errors="replace")), *parameters]
    with files[0].file_object as file:
        file.seek(0)
        pieces = pieces_of(file)
        yield from file_requests(resource, [*parameters, *question.query.multi_items()], pieces)


def options_of(resource: Resource, parameters: Iterable[tuple[str, str]]) -> Message:
    """A list is given by repeating its name, and a part of a message or a map as `name.part`."""
    fields: dict[str, Any] = {}
    for name, text in parameters:
        _put(fields, resource.method.request_type.DESCRIPTOR, name[:200], text)
    return from_dict(fields, resource.method.request_type())


def _put(fields: dict[str, Any], descriptor: Descriptor, path: str, text: str) -> None:
    name, _, rest = path.partition(".")
    field = field_of(descriptor, name)
    if rest and is_map(field):
        fields.setdefault(field.name, {})[rest] = text
    elif rest and field.message_type and not field.is_repeated:
        _put(fields.setdefault(field.name, {}), field.message_type, rest, text)
    elif rest or not fits_query(field):
        raise InvalidInputError(f"`{path}` cannot be a parameter. Send `{name}` in the body.")
    elif field.is_repeated:
        fields.setdefault(field.name, []).append(_value(field, text))
    else:
        fields[field.name] = _value(field, text)


def _value(field: FieldDescriptor, text: str) -> str | bool:
    is_bare_flag = field.type == FieldDescriptor.TYPE_BOOL and not text
    return True if is_bare_flag else from_lexical(field, text)


def _plain_text(question: Question) -> str:
    """Clients declare a charset by habit, so it counts only where the encoding would be a guess."""
    text, guessed = decode_text(question.body, "The text")
    if guessed:
        with suppress(LookupError, UnicodeError):
            return question.body.decode(question.charset)
    return text


def _lines(question: Question) -> Iterator[Line]:
    """One object is one request, over however many lines. A compressed body has the limit of a plain one."""
    if _is_one_object(question.body):
        yield Line(1, decode_text(question.body, "The body")[0])
        return
    limit, size = application(question.request).settings.max_request_bytes, 0
    for line in read_lines(io.BytesIO(question.body), "The body", limit):
        checkpoint()
        if line.problem or size + len(line.text) > limit:
            raise LimitError(f"Unpacked, the body is past the limit of {limit:,} bytes. Send it in parts.")
        size += len(line.text) + 1
        yield line


def _is_one_object(body: bytes) -> bool:
    try:
        parse_object(body)
    except InvalidInputError:
        return False
    return True

"""Messages as JSON: the proto's own field names, with empty fields printed."""

import base64
import json
import re
from collections.abc import Callable, Mapping
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

import msgspec
from google.protobuf import json_format
from google.protobuf.descriptor import EnumDescriptor, FieldDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass
from msgspec import UNSET

from usefor._errors import InvalidInputError
from usefor._memo import Memo
from usefor._text.folding import encodable

M = TypeVar("M", bound=Message)
_Converter = Callable[[Any], Any]
Descriptor = Any
"""Of a message. Its class depends on which protobuf runtime is in use."""

_64_BIT = (FieldDescriptor.CPPTYPE_INT64, FieldDescriptor.CPPTYPE_UINT64)
_MAX_DEPTH = 32
_KINDS_OF_VALUE = {
    FieldDescriptor.CPPTYPE_BOOL: "true or false",
    FieldDescriptor.CPPTYPE_DOUBLE: "a number",
    FieldDescriptor.CPPTYPE_UINT32: "a whole number from 0 to 4,294,967,295",
}


def to_json(message: Message) -> bytes:
    return msgspec.json.encode(_message_converter(message.DESCRIPTOR)(message))


def to_dict(message: Message) -> dict[str, Any]:
    """What `json_format.MessageToDict` gives, many times sooner."""
    return msgspec.json.decode(to_json(message))  # type: ignore[no-any-return]


def parse_object(text: str | bytes) -> dict[str, Any]:
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InvalidInputError(f"Not valid JSON: {error}.") from None
    if not isinstance(fields, dict):
        raise InvalidInputError('A request is a JSON object, such as {"text": "..."}.')
    return fields


def from_dict(fields: Mapping[str, Any], message: M) -> M:
    """Sets the fields given, in place of what the message had. An enum value may also be its last words: "turtle"."""
    by_name = _fields_by_name(message.DESCRIPTOR)
    for name, value in _tidied_message(fields, message.DESCRIPTOR, 0).items():
        field = by_name[name]
        try:
            if isinstance(value, str) and field.type == FieldDescriptor.TYPE_STRING and not field.is_repeated:
                setattr(message, field.name, value)  # Most fields are such, and the parser is slow.
            else:
                message.ClearField(field.name)
                json_format.ParseDict({name: value}, message)
        except (json_format.ParseError, TypeError, ValueError, OverflowError, SystemError) as error:
            raise InvalidInputError(_explained(error, field, value)) from None
    return message


def _explained(error: Exception, field: FieldDescriptor, value: object) -> str:
    wanted = _KINDS_OF_VALUE.get(field.cpp_type)
    if not wanted or field.is_repeated:
        return " ".join(str(error).split())[:500]
    return f"{field.name} must be {wanted}, and is {json.dumps(value, default=str)[:80]}."


def field_named(descriptor: Descriptor, name: str) -> FieldDescriptor | None:
    return _fields_by_name(descriptor).get(name)


def is_map(field: FieldDescriptor) -> bool:
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def enum_prefix(enum: EnumDescriptor) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", enum.name).upper() + "_"


def short_name(enum: EnumDescriptor, number: int) -> str:
    """`turtle` for RDF_FORMAT_TURTLE."""
    return str(enum.values_by_number[number].name).removeprefix(enum_prefix(enum)).lower()


def enum_number(enum: EnumDescriptor, name: str) -> int:
    """From a whole or a short name."""
    whole = enum_prefix(enum) + name.upper().replace("-", "_").removeprefix(enum_prefix(enum))
    if not whole.isascii() or whole not in enum.values_by_name:
        names = ", ".join(short_name(enum, value.number) for value in enum.values if value.number)
        raise InvalidInputError(f"{name[:80]!r} is not one of: {names}.")
    return int(enum.values_by_name[whole].number)


@cache
def _fields_by_name(descriptor: Descriptor) -> dict[str, FieldDescriptor]:
    return {name: field for field in descriptor.fields for name in (field.name, field.json_name)}


def _tidied_message(fields: Mapping[str, Any], descriptor: Descriptor, depth: int) -> dict[str, Any]:
    if depth > _MAX_DEPTH:
        raise InvalidInputError(f"The request is nested more than {_MAX_DEPTH} levels deep.")
    tidied: dict[str, Any] = {}
    for name, value in fields.items():
        if not (field := field_named(descriptor, name)):
            known = ", ".join(descriptor.fields_by_name)
            raise InvalidInputError(f"{descriptor.name} has no field {name[:80]!r}. Its fields are: {known}.")
        if isinstance(value, list):
            tidied[name] = [_tidied(item, field, depth) for item in value]
        elif value is not None:
            tidied[name] = _tidied(value, field, depth)
    return tidied


def _tidied(value: object, field: FieldDescriptor, depth: int) -> object:
    if isinstance(value, str):
        if field.enum_type:
            return enum_number(field.enum_type, value) if value else 0
        return encodable(value)
    if isinstance(value, dict) and field.message_type and not is_map(field):
        return _tidied_message(value, field.message_type, depth + 1)
    if type(value) is int and field.type == FieldDescriptor.TYPE_STRING:
        return str(value)
    return value


@cache
def _message_converter(descriptor: Descriptor) -> _Converter:
    """To a Struct with the same fields, which is quicker to make and to write than a dict."""
    fields = descriptor.fields
    names = [field.name for field in fields]
    struct = msgspec.defstruct(descriptor.name, names, gc=False)
    values_of = attrgetter(*names) if len(names) > 1 else lambda message: [getattr(message, name) for name in names]
    optional = [(place, field.name) for place, field in enumerate(fields) if field.has_presence]
    conversions = [(place, convert) for place, field in enumerate(fields) if (convert := _field_converter(field))]

    def convert_message(message: Message) -> msgspec.Struct:
        values = [*values_of(message)]
        for place, name in optional:
            if not message.HasField(name):
                values[place] = UNSET
        for place, convert in conversions:
            if values[place] is not UNSET:
                values[place] = convert(values[place])
        return struct(*values)

    return convert_message


def _field_converter(field: FieldDescriptor) -> _Converter | None:
    nested = field.message_type
    if nested and is_map(field):
        convert_value = _value_converter(nested.fields_by_name["value"]) or (lambda value: value)
        return lambda entries: {str(key): convert_value(entries[key]) for key in sorted(entries)}
    if not field.is_repeated:
        return _value_converter(field)
    if nested and any(inner.message_type for inner in nested.fields):
        return lambda items: list(map(_message_converter(nested), items[:]))
    if nested:
        written = _written(nested)
        return lambda items: [written[item.SerializeToString()] for item in items[:]]
    convert = _value_converter(field)
    return (lambda items: list(map(convert, items[:]))) if convert else lambda items: items[:]


def _value_converter(field: FieldDescriptor) -> _Converter | None:
    if nested := field.message_type:
        # Looked up on use, since a message may contain its own kind.
        return lambda message: _message_converter(nested)(message)
    if field.enum_type:
        names = {value.number: value.name for value in field.enum_type.values}
        return lambda number: names.get(number, number)
    if field.type == FieldDescriptor.TYPE_BYTES:
        return lambda content: base64.b64encode(content).decode()
    return str if field.cpp_type in _64_BIT else None


@cache
def _written(descriptor: Descriptor) -> Mapping[bytes, msgspec.Raw]:
    """The JSON of small messages, by their wire form: the same candidates come back in answer after answer."""
    parse, convert = GetMessageClass(descriptor).FromString, _message_converter(descriptor)
    return Memo(lambda wire: msgspec.Raw(msgspec.json.encode(convert(parse(wire)))), 20_000, lambda w: len(w) < 500)

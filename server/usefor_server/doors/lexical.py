"""The fields of messages as text, for envelopes and query strings, which have no other types."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from usefor import InvalidInputError
from usefor_server.json_mapping import Descriptor, field_named, is_map

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_XSD_TYPES = {
    FieldDescriptor.CPPTYPE_BOOL: "boolean",
    FieldDescriptor.CPPTYPE_INT32: "int",
    FieldDescriptor.CPPTYPE_UINT32: "unsignedInt",
    FieldDescriptor.CPPTYPE_INT64: "long",
    FieldDescriptor.CPPTYPE_UINT64: "unsignedLong",
    FieldDescriptor.CPPTYPE_FLOAT: "float",
    FieldDescriptor.CPPTYPE_DOUBLE: "double",
}


def field_of(descriptor: Descriptor, name: str) -> FieldDescriptor:
    if not (field := field_named(descriptor, name)):
        known = ", ".join(descriptor.fields_by_name)
        raise InvalidInputError(f"{descriptor.name} has no field {name[:80]!r}. Its fields are: {known}.")
    return field


def from_lexical(field: FieldDescriptor, text: str) -> str | bool:
    """What `from_dict` takes for a value that came as text."""
    if field.type == FieldDescriptor.TYPE_STRING:
        return str(text)
    if field.type != FieldDescriptor.TYPE_BOOL:
        return text.strip()
    if (truth := _TRUTHS.get(text.strip().lower())) is None:
        raise InvalidInputError(f"`{field.name}` is true or false, not {text[:40]!r}.")
    return truth


def to_lexical(field: FieldDescriptor, value: Any) -> str:
    if field.enum_type:
        return str(field.enum_type.values_by_number[value].name)
    return str(value).lower() if isinstance(value, bool) else str(value)


def xsd_type(field: FieldDescriptor) -> str:
    """Of a field that is no message."""
    return _XSD_TYPES.get(field.cpp_type, "string")


def stated_fields(descriptor: Descriptor) -> list[FieldDescriptor]:
    """All but those about RDF as a string, which these doors carry in their own way."""
    return [field for field in descriptor.fields if field.name not in ("rdf", "rdf_format")]


def values_of(message: Any, field: FieldDescriptor) -> Iterator[Any]:
    """Each value that a field has. Those of a map are its entries, as messages."""
    value = getattr(message, field.name)
    if is_map(field):
        yield from (value.GetEntryClass()(key=key, value=value[key]) for key in sorted(value))
    elif field.is_repeated:
        yield from value
    elif not field.has_presence or message.HasField(field.name):
        yield value

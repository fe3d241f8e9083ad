"""The OpenAPI 3.1 document, from the descriptors and their comments."""

from functools import cache
from importlib.metadata import version
from typing import Any

from google.protobuf.descriptor import EnumDescriptor, FieldDescriptor

from usefor_proto.v1.errors_pb2 import Error
from usefor_server.access import Role
from usefor_server.doors.http.rest.requests import fits_query
from usefor_server.doors.http.rest.resources import JSON_LINES, PREFIX, Resource, resources
from usefor_server.doors.proto_comments import comment_on
from usefor_server.json_mapping import Descriptor, is_map

Json = dict[str, Any]

_FIRST_SERVICE = "usefor.v1.ThesaurusService"
_FILE = {"type": "string", "format": "binary"}
_SCALARS: dict[int, Json] = {
    FieldDescriptor.CPPTYPE_BOOL: {"type": "boolean"},
    FieldDescriptor.CPPTYPE_STRING: {"type": "string"},
    FieldDescriptor.CPPTYPE_INT32: {"type": "integer", "format": "int32", "minimum": -(2**31), "maximum": 2**31 - 1},
    FieldDescriptor.CPPTYPE_UINT32: {"type": "integer", "format": "int64", "minimum": 0, "maximum": 2**32 - 1},
    FieldDescriptor.CPPTYPE_INT64: {"type": "string", "format": "int64", "pattern": "^-?[0-9]+$"},
    FieldDescriptor.CPPTYPE_UINT64: {"type": "string", "format": "uint64", "pattern": "^[0-9]+$"},
    FieldDescriptor.CPPTYPE_FLOAT: {"type": "number", "format": "float"},
    FieldDescriptor.CPPTYPE_DOUBLE: {"type": "number", "format": "double"},
}
_DESCRIPTION = (
    "Each operation is an RPC of the gRPC API, with the same fields. Those that only read also take GET, with the "
    "fields as query parameters. Streams are JSON Lines. An enum value may be shortened: `turtle` for "
    "RDF_FORMAT_TURTLE. Changing anything, or reading a private thesaurus, needs `Authorization: Bearer TOKEN`."
)
_FAILURE = (
    "400: malformed. 401: needs a token. 403: not allowed. 404: no such thing. 409: conflicts with the present state. "
    "413: past a limit. 429: the server is busy. 504: took too long."
)


@cache
def openapi_document() -> Json:
    schemas = _Schemas()
    ordered = sorted(resources().values(), key=_place)
    paths = {PREFIX + r.name: {verb.lower(): _operation(r, verb, schemas) for verb in r.verbs} for r in ordered}
    failure = {"type": "object", "required": ["error"], "properties": {"error": schemas.message(Error.DESCRIPTOR)}}
    services = dict.fromkeys(resource.method.service for resource in ordered)
    return {
        "openapi": "3.1.0",
        "info": {"title": "usefor", "version": version("usefor"), "description": _DESCRIPTION},
        "tags": [{"name": _short(service), "description": comment_on(service)} for service in services],
        "paths": paths,
        "components": {
            "schemas": dict(sorted(schemas.named.items())),
            "responses": {"Failure": {"description": _FAILURE, "content": {"application/json": {"schema": failure}}}},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


class _Schemas:
    """Gives references, and collects what they refer to."""

    def __init__(self) -> None:
        self.named: dict[str, Json] = {}

    def message(self, descriptor: Descriptor) -> Json:
        if (name := _short(descriptor.full_name)) not in self.named:
            # Entered before its fields, since a message may contain its own kind.
            schema = self.named[name] = _described({"type": "object"}, descriptor.full_name)
            schema["properties"] = {f.name: _described(self.field(f), f.full_name) for f in descriptor.fields}
        return {"$ref": f"#/components/schemas/{name}"}

    def field(self, field: FieldDescriptor) -> Json:
        if field.message_type and is_map(field):
            return {"type": "object", "additionalProperties": self._value(field.message_type.fields_by_name["value"])}
        return {"type": "array", "items": self._value(field)} if field.is_repeated else self._value(field)

    def _value(self, field: FieldDescriptor) -> Json:
        if field.message_type:
            return self.message(field.message_type)
        if field.enum_type:
            return self._enum(field.enum_type)
        if field.type == FieldDescriptor.TYPE_BYTES:
            return {"type": "string", "format": "byte", "contentEncoding": "base64"}
        return _SCALARS[field.cpp_type]

    def _enum(self, enum: EnumDescriptor) -> Json:
        meanings = {value.name: comment_on(f"{enum.full_name}.{value.name}") for value in enum.values}
        schema = {"type": "string", "enum": list(meanings), "x-enum-descriptions": list(meanings.values())}
        self.named[_short(enum.full_name)] = _described(schema, enum.full_name)
        return {"$ref": f"#/components/schemas/{_short(enum.full_name)}"}


def _operation(resource: Resource, verb: str, schemas: _Schemas) -> Json:
    method = resource.method
    request: Descriptor = method.request_type.DESCRIPTOR
    operation: Json = {
        "operationId": f"{method.name}ByQuery" if verb == "GET" else method.name,
        "tags": [_short(method.service)],
        "summary": method.name,
        "description": comment_on(f"{method.service}.{method.name}"),
        "security": [{"token": []}, {}] if resource.role is Role.ANONYMOUS else [{"token": []}],
        "responses": {"200": _success(resource, schemas), "default": {"$ref": "#/components/responses/Failure"}},
    }
    if verb == "GET" or resource.takes_file:
        operation["parameters"] = [
            _described({"name": field.name, "in": "query", "schema": schemas.field(field)}, field.full_name)
            | {"required": resource.takes_file and field.name == resource.destination}
            for field in request.fields
            if fits_query(field)
        ]
    if verb == "POST":
        operation["requestBody"] = {"required": True} | _body(resource, schemas)
    return operation


def _body(resource: Resource, schemas: _Schemas) -> Json:
    if resource.takes_file:
        return {"description": "The file.", "content": {"application/octet-stream": {"schema": _FILE}}}
    one = {"application/json": {"schema": schemas.message(resource.method.request_type.DESCRIPTOR)}}
    if resource.method.takes_stream:
        return {"description": f"One request, or one on each line ({JSON_LINES}).", "content": one}
    return {"content": one}


def _success(resource: Resource, schemas: _Schemas) -> Json:
    if resource.gives_file:
        return {"description": "The file.", "content": {"*/*": {"schema": _FILE}}}
    answer = schemas.message(resource.method.response_type.DESCRIPTOR)
    if resource.method.gives_stream:
        return {"description": "One answer on each line.", "content": {JSON_LINES: {"x-itemSchema": answer}}}
    return {"description": "The answer.", "content": {"application/json": {"schema": answer}}}


def _place(resource: Resource) -> tuple[bool, str, int]:
    """As in the .proto files, with reading first."""
    method = resource.method
    service = method.request_type.DESCRIPTOR.file.pool.FindServiceByName(method.service)
    return method.service != _FIRST_SERVICE, method.service, service.methods_by_name[method.name].index


def _described(schema: Json, full_name: str) -> Json:
    return schema | {"description": comment} if (comment := comment_on(full_name)) else dict(schema)


def _short(full_name: str) -> str:
    return full_name.removeprefix("usefor.v1.")

"""From a request's envelope to the answer's, or to a fault."""

from typing import Any

from lxml import etree

from usefor import InvalidInputError, UseforError
from usefor._checkpoint import checkpoint
from usefor_proto.v1.errors_pb2 import Error
from usefor_server.doors.lexical import field_of, from_lexical, stated_fields, to_lexical, values_of
from usefor_server.doors.plain_xml import Element, add_child, local_name, read_xml
from usefor_server.doors.skos_actions import ACTIONS, Send
from usefor_server.json_mapping import Descriptor, from_dict
from usefor_server.turns import OverloadError

NAMESPACE = "urn:usefor:v1"
OPERATIONS = {name.title(): action for name, action in ACTIONS.items()}

_SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
_NEXT_ACTOR = "http://schemas.xmlsoap.org/soap/actor/next"
_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
_CALLERS_FAULTS = ("INVALID_ARGUMENT", "NOT_FOUND", "UNAUTHENTICATED", "PERMISSION_DENIED", "RESOURCE_EXHAUSTED")


class _EnvelopeError(InvalidInputError):
    """Not about the body, so its fault has no detail."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def answer_to(content: bytes, encoding: str | None, send: Send) -> bytes:
    call = _call_in(read_xml(content, "The request", encoding))
    name = local_name(call)
    if call.tag != f"{{{NAMESPACE}}}{name}" or name not in OPERATIONS:
        known = ", ".join(OPERATIONS)
        raise InvalidInputError(f"There is no operation {call.tag[:200]}. The namespace {NAMESPACE} has: {known}.")
    request = OPERATIONS[name].method.request_type()
    answer, rdf = OPERATIONS[name].perform(send, from_dict(_fields(call, request.DESCRIPTOR), request))
    body = _new_body()
    response = _add_message(body, f"{name}Response", answer)
    add_child(response, f"{{{NAMESPACE}}}rdf").append(rdf)
    return _document(body)


def fault_for(error: UseforError) -> bytes:
    body = _new_body()
    fault = add_child(body, f"{{{_SOAP}}}Fault")
    add_child(fault, "faultcode", f"soap:{_fault_code(error)}")
    add_child(fault, "faultstring", str(error))
    if not isinstance(error, _EnvelopeError):
        _add_message(add_child(fault, "detail"), "Error", Error(status=error.status, message=str(error)))
    return _document(body)


def _fault_code(error: UseforError) -> str:
    if isinstance(error, _EnvelopeError):
        return error.code
    return "Client" if error.status in _CALLERS_FAULTS and not isinstance(error, OverloadError) else "Server"


def _call_in(envelope: Element) -> Element:
    if envelope.tag != f"{{{_SOAP}}}Envelope":
        code = "VersionMismatch" if local_name(envelope) == "Envelope" else "Client"
        raise _EnvelopeError(code, f"This is SOAP 1.1: send an Envelope in the namespace {_SOAP}.")
    for entry in envelope.iterfind(f"{{{_SOAP}}}Header/*"):
        is_for_us = entry.get(f"{{{_SOAP}}}actor", _NEXT_ACTOR) == _NEXT_ACTOR
        if is_for_us and entry.get(f"{{{_SOAP}}}mustUnderstand", "").strip() in ("1", "true"):
            raise _EnvelopeError("MustUnderstand", f"The header {entry.tag[:200]} is not understood. Leave it out.")
    calls = envelope.findall(f"{{{_SOAP}}}Body/*")
    if len(calls) != 1:
        raise InvalidInputError(f"The Body must hold one element, which names the operation. It has {len(calls)}.")
    return calls[0]


def _fields(element: Element, descriptor: Descriptor) -> dict[str, Any]:
    """In any order, and with or without the namespace, as envelopes written by hand have them."""
    fields: dict[str, Any] = {}
    for child in element:
        field = field_of(descriptor, local_name(child))
        if child.get(_NIL) in ("1", "true"):
            continue
        if len(child) and not field.message_type:
            raise InvalidInputError(f"`{field.name}` holds text, not elements. Write < as &lt; in it.")
        value = _fields(child, field.message_type) if field.message_type else from_lexical(field, child.text or "")
        if field.is_repeated:
            fields.setdefault(field.name, []).append(value)
        elif field.name in fields:
            raise InvalidInputError(f"`{field.name}` is given twice.")
        else:
            fields[field.name] = value
    return fields


def _add_message(parent: Element, name: str, message: Any) -> Element:
    checkpoint()
    element = add_child(parent, f"{{{NAMESPACE}}}{name}")
    for field in stated_fields(message.DESCRIPTOR):
        for value in values_of(message, field):
            if field.message_type:
                _add_message(element, field.name, value)
            else:
                add_child(element, f"{{{NAMESPACE}}}{field.name}", to_lexical(field, value))
    return element


def _new_body() -> Element:
    return add_child(etree.Element(f"{{{_SOAP}}}Envelope", nsmap={"soap": _SOAP, "u": NAMESPACE}), f"{{{_SOAP}}}Body")


def _document(body: Element) -> bytes:
    return etree.tostring(body.getroottree(), xml_declaration=True, encoding="UTF-8")

"""The content of messages: an action in SL comes in, and RDF goes out."""

from typing import Any

from lxml import etree

from usefor import InvalidInputError
from usefor._checkpoint import checkpoint
from usefor._model.vocabulary import PREFIXES, RDF, XSD
from usefor_client._acl.expressions import AclSyntaxError, Expression, head, members, parameters_of, parse
from usefor_client._acl.messages import RESULT_NAMESPACE
from usefor_proto.v1 import concepts_pb2
from usefor_server.doors.lexical import field_of, from_lexical, stated_fields, to_lexical, values_of, xsd_type
from usefor_server.doors.plain_xml import Element, add_child, fit_for_xml
from usefor_server.doors.skos_actions import ACTIONS
from usefor_server.json_mapping import Descriptor, enum_number, from_dict

_EXAMPLE = '((action (agent-identifier :name usefor) (normalize :thesaurus NAME :text "...")))'
_RDF_XML = "application/rdf+xml"
_MEDIA_TYPES: dict[int, str] = {
    concepts_pb2.RDF_FORMAT_TURTLE: "text/turtle",
    concepts_pb2.RDF_FORMAT_JSONLD: "application/ld+json",
    concepts_pb2.RDF_FORMAT_NTRIPLES: "application/n-triples",
}


def act_in(content: str) -> Expression:
    """`(normalize ...)`, whether or not it stands in an action expression."""
    try:
        act: Expression = parse(content)
    except AclSyntaxError as error:
        raise InvalidInputError(f"The content is not SL. {error} An example: {_EXAMPLE}") from None
    if len(act) == 1 and not isinstance(act[0], str):
        act = act[0]
    if head(act) == "action" and len(act) == 3:
        act = act[2]
    if head(act) not in ACTIONS:
        raise InvalidInputError(f"The content should ask for one of: {', '.join(ACTIONS)}. An example: {_EXAMPLE}")
    return act


def request_for(act: Expression) -> tuple[Any, str]:
    """With the media type of the RDF that is wanted, which every action may name, whether or not its RPC can."""
    request, slots = ACTIONS[head(act)].method.request_type(), _slots(act)
    wanted = enum_number(concepts_pb2.RdfFormat.DESCRIPTOR, str(slots.pop("rdf_format", "rdfxml")))
    return from_dict(_fields(slots, request.DESCRIPTOR), request), _MEDIA_TYPES.get(wanted, _RDF_XML)


def result_of(answer: Any, rdf: Element, media_type: str) -> str:
    """The SKOS, with one more resource that states the fields of the answer."""
    name = f"{{{RESULT_NAMESPACE}}}{answer.DESCRIPTOR.name}"
    _state(etree.SubElement(rdf, name, nsmap={"usefor": RESULT_NAMESPACE}), answer)
    for element in rdf.iter():
        element.tail = None
        element.text = None if len(element) else element.text
    # One line of ASCII passes whatever encoding the peer assumes, and JADE's habit of joining lines.
    document = etree.tostring(rdf, encoding="ascii").decode().replace("\n", "&#10;")
    return document if media_type == _RDF_XML else _converted(document, media_type)


def _slots(frame: Expression) -> dict[str, Expression]:
    if not head(frame):
        raise InvalidInputError("A value with fields of its own is written like (span :start 0 :end 6).")
    return {name.replace("-", "_"): expression for name, expression in parameters_of(frame)}


def _fields(slots: dict[str, Expression], descriptor: Descriptor) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, expression in slots.items():
        field = field_of(descriptor, name)
        if field.is_repeated:
            fields[field.name] = [_value(field, member) for member in members(expression)]
        else:
            fields[field.name] = _value(field, expression)
    return fields


def _value(field: Any, expression: Expression) -> object:
    if field.message_type:
        return _fields(_slots(expression), field.message_type)
    if not isinstance(expression, str):
        raise InvalidInputError(f"`{field.name}` takes a word or a string, not an expression in brackets.")
    return from_lexical(field, expression)


def _state(resource: Element, message: Any) -> None:
    """RDF has no order, so each message of a list states its position, from 1."""
    checkpoint()
    for field in stated_fields(message.DESCRIPTOR):
        for position, value in enumerate(values_of(message, field), 1):
            if field.message_type:
                part = add_child(resource, f"{{{RESULT_NAMESPACE}}}{field.name}")
                part.set(f"{{{RDF}}}parseType", "Resource")
                if field.is_repeated:
                    _add_literal(part, "position", str(position), "unsignedInt")
                _state(part, value)
            elif field.name == "uri" and value:
                add_child(resource, f"{{{RESULT_NAMESPACE}}}uri").set(f"{{{RDF}}}resource", fit_for_xml(value))
            elif value != "":
                _add_literal(resource, field.name, to_lexical(field, value), xsd_type(field))


def _add_literal(resource: Element, name: str, text: str, datatype: str) -> None:
    literal = add_child(resource, f"{{{RESULT_NAMESPACE}}}{name}", text)
    if datatype != "string":
        literal.set(f"{{{RDF}}}datatype", XSD + datatype)


def _converted(rdf_xml: str, media_type: str) -> str:
    import pyoxigraph as ox

    prefixes = {"skos": PREFIXES["skos"], "xsd": XSD, "usefor": RESULT_NAMESPACE}
    triples = ox.parse(rdf_xml, ox.RdfFormat.RDF_XML, lenient=True)
    return (ox.serialize(triples, format=ox.RdfFormat.from_media_type(media_type), prefixes=prefixes) or b"").decode()

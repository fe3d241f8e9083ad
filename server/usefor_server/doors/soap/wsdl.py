"""The WSDL 1.1 document, from the descriptors and their comments."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.descriptor import EnumDescriptor, FieldDescriptor
from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from usefor._model.vocabulary import RDF
from usefor_proto.v1.errors_pb2 import Error
from usefor_server.doors.lexical import stated_fields, xsd_type
from usefor_server.doors.plain_xml import Element, fit_for_xml
from usefor_server.doors.proto_comments import comment_on
from usefor_server.doors.soap.envelopes import NAMESPACE, OPERATIONS
from usefor_server.json_mapping import Descriptor

_PREFIXES = {
    "wsdl": "http://schemas.xmlsoap.org/wsdl/",
    "soap": "http://schemas.xmlsoap.org/wsdl/soap/",
    "xsd": "http://www.w3.org/2001/XMLSchema",
    "u": NAMESPACE,
}
_WSDL, _SOAP, _XSD = (ElementMaker(namespace=_PREFIXES[name], nsmap=_PREFIXES) for name in ("wsdl", "soap", "xsd"))


def wsdl_document(address: str) -> bytes:
    elements = list(_elements(types := _Types()))
    schema = _XSD.schema(*elements, *types.named.values(), targetNamespace=NAMESPACE, elementFormDefault="qualified")
    port = _WSDL.port(_SOAP.address(location=fit_for_xml(address)), name="Thesaurus", binding="u:ThesaurusBinding")
    definitions = _WSDL.definitions(
        _WSDL.types(schema),
        *(_message(element.get("name", "")) for element in elements),
        _WSDL.portType(*map(_operation, OPERATIONS), name="Thesaurus"),
        _WSDL.binding(
            _SOAP.binding(style="document", transport="http://schemas.xmlsoap.org/soap/http"),
            *map(_bound_operation, OPERATIONS),
            name="ThesaurusBinding",
            type="u:Thesaurus",
        ),
        _WSDL.service(port, name="ThesaurusService"),
        name="usefor",
        targetNamespace=NAMESPACE,
    )
    return etree.tostring(definitions, xml_declaration=True, encoding="UTF-8", pretty_print=True)


class _Types:
    """Declares fields, and collects the types that they refer to."""

    def __init__(self) -> None:
        self.named: dict[str, Element | None] = {}

    def sequence(self, descriptor: Descriptor, *more: Element) -> Any:
        return _XSD.sequence(*map(self._declaration, stated_fields(descriptor)), *more)

    def _declaration(self, field: FieldDescriptor) -> Any:
        comment = comment_on(field.full_name)
        notes = [_XSD.annotation(_XSD.documentation(comment))] if comment else []
        most = {"maxOccurs": "unbounded"} if field.is_repeated else {}
        return _XSD.element(*notes, name=field.name, type=self._type_of(field), minOccurs="0", **most)

    def _type_of(self, field: FieldDescriptor) -> str:
        if not (kind := field.message_type or field.enum_type):
            return f"xsd:{xsd_type(field)}"
        if kind.name not in self.named:
            self.named[kind.name] = None  # Entered before its fields, since a message may contain its own kind.
            self.named[kind.name] = (
                _enumeration(field.enum_type)
                if field.enum_type
                else _XSD.complexType(self.sequence(kind), name=kind.name)
            )
        return f"u:{kind.name}"


def _enumeration(enum: EnumDescriptor) -> Any:
    values = (_XSD.enumeration(value=value.name) for value in enum.values)
    return _XSD.simpleType(_XSD.restriction(*values, base="xsd:string"), name=enum.name)


def _elements(types: _Types) -> Iterator[Element]:
    for name, action in OPERATIONS.items():
        rdf = _element("rdf", _XSD.sequence(_XSD.any(namespace=RDF, processContents="skip")))
        yield _element(name, types.sequence(action.method.request_type.DESCRIPTOR))
        yield _element(f"{name}Response", types.sequence(action.method.response_type.DESCRIPTOR, rdf))
    yield _element("Error", types.sequence(Error.DESCRIPTOR))


def _element(name: str, sequence: Element) -> Any:
    return _XSD.element(_XSD.complexType(sequence), name=name)


def _message(name: str) -> Any:
    # Toolkits unwrap the arguments of a part that has this name.
    return _WSDL.message(_WSDL.part(name="parameters", element=f"u:{name}"), name=name)


def _operation(name: str) -> Any:
    method = OPERATIONS[name].method
    return _WSDL.operation(
        _WSDL.documentation(comment_on(f"{method.service}.{method.name}")),
        _WSDL.input(message=f"u:{name}"),
        _WSDL.output(message=f"u:{name}Response"),
        _WSDL.fault(name="Error", message="u:Error"),
        name=name,
    )


def _bound_operation(name: str) -> Any:
    return _WSDL.operation(
        _SOAP.operation(soapAction=f"{NAMESPACE}#{name}"),
        _WSDL.input(_SOAP.body(use="literal")),
        _WSDL.output(_SOAP.body(use="literal")),
        _WSDL.fault(_SOAP.fault(name="Error", use="literal"), name="Error"),
        name=name,
    )

"""SOAP: the WSDL at /soap?wsdl, and the operations at /soap."""

from starlette.responses import Response
from starlette.routing import BaseRoute

from usefor import UseforError
from usefor_server.application import Application
from usefor_server.doors.http.adapter import Door, HttpError, Question
from usefor_server.doors.soap.envelopes import answer_to, fault_for
from usefor_server.doors.soap.wsdl import wsdl_document

_MEDIA_TYPE = "text/xml"


def routes(app: Application) -> list[BaseRoute]:
    return [Door(_as_fault).route("/soap", _soap, "GET POST")]


def _soap(question: Question) -> Response:
    if question.request.method != "POST":
        return Response(wsdl_document(f"{question.site}/soap"), media_type=_MEDIA_TYPE)
    return Response(answer_to(question.body, question.charset or None, question.send), media_type=_MEDIA_TYPE)


def _as_fault(error: UseforError, code: int) -> Response:
    """SOAP 1.1 sends every fault with 500, whoever is to blame."""
    return Response(fault_for(error), code if isinstance(error, HttpError) else 500, media_type=_MEDIA_TYPE)

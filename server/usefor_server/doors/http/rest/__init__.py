"""/api: every RPC as JSON over HTTP, derived from the descriptors, with its OpenAPI document and a page to read."""

from starlette.responses import RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from usefor_server.application import Application
from usefor_server.doors.http.adapter import Question, json_response
from usefor_server.doors.http.protocol_pages import page, page_file
from usefor_server.doors.http.rest.calls import DOOR, RpcEndpoint
from usefor_server.doors.http.rest.openapi import openapi_document
from usefor_server.doors.http.rest.resources import PREFIX


def routes(app: Application) -> list[BaseRoute]:
    return [
        Route(PREFIX + "{name}", RpcEndpoint()),
        DOOR.route("/api/openapi.json", _openapi),
        DOOR.route("/api/docs", lambda question: page("api.html", api=openapi_document(), site=question.site)),
        DOOR.route("/api/docs.js", lambda _: Response(page_file("api.js"), media_type="text/javascript")),
        *(DOOR.route(path, _to_docs) for path in ("/api", "/api/", "/api/v1", PREFIX)),
        DOOR.nothing_else("/api/", "The operations are listed at /api/docs."),
    ]


def _openapi(question: Question) -> Response:
    return json_response(openapi_document() | {"servers": [{"url": question.site}]})


def _to_docs(question: Question) -> Response:
    return RedirectResponse(f"{question.site}/api/docs", 303)

"""MCP over Streamable HTTP, at /mcp."""

import logging
from importlib import import_module
from typing import Any

import anyio
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route
from starlette.types import Receive, Scope, Send

from usefor import PermissionDeniedError, UseforError
from usefor_server.access import Caller
from usefor_server.application import Application
from usefor_server.doors.http.adapter import Door, json_response
from usefor_server.doors.http.exchange import application, caller_of, in_thread
from usefor_server.doors.mcp import require_sdk

_SERVER_ERROR = -32000


def routes(app: Application) -> list[BaseRoute]:
    logging.getLogger("mcp").setLevel(logging.WARNING)  # It would log three lines for each request.
    return [Route("/mcp", _Endpoint())]


class _Endpoint:
    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            caller = await anyio.to_thread.run_sync(_admitted, request)
            server = await anyio.to_thread.run_sync(_sdk_server)
        except UseforError as error:
            await Door(_as_json_rpc).refusal(error)(scope, receive, send)
            return
        app = application(request)

        async def invoke(method: str, message: Any) -> Any:
            return await in_thread(request, lambda: app.call(method, message, caller))

        await server.serve_request(invoke, app.settings.max_request_bytes, scope, receive, send)


def _admitted(request: Request) -> Caller:
    """Before any tool runs, so that a bad token is an HTTP error and not a tool's."""
    own_origins = (str(request.base_url), application(request).settings.public_url)
    if (origin := request.headers.get("origin")) and not any(f"{own}/".startswith(f"{origin}/") for own in own_origins):
        raise PermissionDeniedError("Web pages from other origins may not use MCP here. Use the REST API.")
    return caller_of(request)


def _sdk_server() -> Any:
    """The module that serves, which takes a second to import the first time."""
    require_sdk()
    return import_module("usefor_server.doors.mcp.server")


def _as_json_rpc(error: UseforError, code: int) -> Response:
    return json_response({"jsonrpc": "2.0", "id": None, "error": {"code": _SERVER_ERROR, "message": str(error)}}, code)

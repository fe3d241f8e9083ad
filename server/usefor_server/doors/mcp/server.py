"""The tools on the SDK's server, and its two transports."""

import json
from collections.abc import Awaitable, Callable
from functools import cache
from importlib.metadata import version
from typing import Any

import anyio
from mcp import MCPError, types
from mcp.server.lowlevel import Server
from mcp.server.stdio import stdio_server
from mcp.server.streamable_http_manager import StreamableHTTPSessionManager
from mcp.shared.message import SessionMessage
from pydantic import ValidationError
from starlette.types import Receive, Scope, Send

from usefor import UseforError
from usefor_server.doors.mcp.tools import TOOLS

Invoke = Callable[[str, Any], Awaitable[Any]]
"""Makes an RPC, by its name, as the caller."""

_VERSION = version("usefor")
_INSTRUCTIONS = (
    "Grounds terms in controlled vocabularies. Start with list_thesauri. Use lookup for one term, normalize for a "
    "text, and describe to check a concept's meaning. Cite only URIs that a tool gave."
)
_READ_ONLY = types.ToolAnnotations(
    read_only_hint=True, destructive_hint=False, idempotent_hint=True, open_world_hint=False
)


async def serve_stdio(invoke: Invoke) -> None:
    server = _server(invoke)
    relay, relayed = anyio.create_memory_object_stream[SessionMessage | Exception]()
    async with stdio_server() as (incoming, outgoing), anyio.create_task_group() as tasks:
        tasks.start_soon(server.run, relayed, outgoing, server.create_initialization_options())
        async with relay:
            async for item in incoming:
                if _is_not_json(item):  # The SDK passes over such a line in silence.
                    error = types.ErrorData(code=types.PARSE_ERROR, message="Parse error: the line is not JSON.")
                    await outgoing.send(SessionMessage(types.JSONRPCError(jsonrpc="2.0", id=None, error=error)))
                else:
                    await relay.send(item)


async def serve_request(invoke: Invoke, limit: int, scope: Scope, receive: Receive, send: Send) -> None:
    """Streamable HTTP without sessions, so that any worker can answer any request."""
    transport = StreamableHTTPSessionManager(
        _server(invoke), json_response=True, stateless=True, max_request_body_size=limit
    )
    async with transport.run():
        await transport.handle_request(scope, receive, send)


def _server(invoke: Invoke) -> Server[Any]:
    async def list_tools(*_: object) -> types.ListToolsResult:
        return types.ListToolsResult(tools=_listing())

    async def call_tool(_: object, call: types.CallToolRequestParams) -> types.CallToolResult:
        if not (tool := TOOLS.get(call.name)):
            raise MCPError(types.INVALID_PARAMS, f"There is no tool {call.name[:80]!r}. They are: {', '.join(TOOLS)}.")
        try:
            answer = await invoke(tool.rpc, tool.request(call.arguments or {}))
        except UseforError as error:  # As a result, so that the model sees it and can correct its call.
            return types.CallToolResult(content=[types.TextContent(text=str(error))], is_error=True)
        compact = await anyio.to_thread.run_sync(tool.compact, answer)
        text = json.dumps(compact, ensure_ascii=False, separators=(",", ":"))
        return types.CallToolResult(content=[types.TextContent(text=text)], structured_content=compact)

    return Server(
        "usefor", version=_VERSION, instructions=_INSTRUCTIONS, on_list_tools=list_tools, on_call_tool=call_tool
    )


@cache
def _listing() -> list[types.Tool]:
    return [
        types.Tool(name=name, description=tool.description, input_schema=tool.input_schema, annotations=_READ_ONLY)
        for name, tool in TOOLS.items()
    ]


def _is_not_json(item: object) -> bool:
    """A line that only the SDK's stricter parser refuses is left to the SDK, which answers it by its id."""
    fault = item.errors()[0] if isinstance(item, ValidationError) else None
    if not fault or fault["type"] != "json_invalid" or not fault["input"].strip():
        return False
    try:
        json.loads(fault["input"])
    except (ValueError, RecursionError) as error:
        return isinstance(error, json.JSONDecodeError)
    return False

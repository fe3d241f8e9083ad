"""Runs the RPC that a request names, and writes its answer."""

import json
from collections.abc import Iterator
from contextlib import closing
from typing import Any
from urllib.parse import quote

import anyio
from google.protobuf.message import Message
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.types import Message as Event
from starlette.types import Receive, Scope, Send

from usefor import DeadlineError, InvalidInputError, UseforError
from usefor._checkpoint import checkpoint
from usefor_server.doors.http.adapter import ANY_ORIGIN, Door, Question, guarded, preflight
from usefor_server.doors.http.exchange import body_of, in_thread
from usefor_server.doors.http.rest.requests import file_requests, form_requests, line_requests, single_request
from usefor_server.doors.http.rest.resources import JSON_LINES, Resource, resource_named
from usefor_server.json_mapping import to_json

_FORM = "multipart/form-data"


def _failure(error: UseforError, **more: str) -> bytes:
    """In ASCII, since a message may quote half a surrogate pair."""
    return json.dumps({**more, "error": {"status": error.status, "message": str(error)}}).encode()


DOOR = Door(lambda error, code: Response(_failure(error), code, media_type="application/json"))


class RpcEndpoint:
    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        output = _Output(request, send)
        try:
            resource = resource_named(request.path_params["name"])
            output.is_shared = resource.method.only_reads
            response = preflight(request, resource.verbs) or await _answer(resource, request, output)
        except UseforError as error:
            response = DOOR.refusal(error)
        await output.finish(response)


class _Output:
    """A whole response, or one in pieces. Its status is sent with the first piece, so an early error has its own."""

    def __init__(self, request: Request, send: Send) -> None:
        self._request, self._send = request, send
        self._media_type = ""
        self.is_shared = False

    def write(self, content: bytes, media_type: str = JSON_LINES, file_name: str = "") -> None:
        """From the thread of the call, which waits for a slow reader."""
        checkpoint()
        if not self._media_type:
            self._media_type = media_type
            headers = {"Content-Disposition": f"attachment; filename{_quoted(file_name)}"} if file_name else {}
            head = self._guarded(StreamingResponse((), headers=headers, media_type=media_type)).raw_headers
            anyio.from_thread.run(self._emit, {"type": "http.response.start", "status": 200, "headers": head})
        anyio.from_thread.run(self._emit, {"type": "http.response.body", "body": content, "more_body": True})

    def write_error(self, error: UseforError, document_id: str) -> None:
        self.write(_failure(error, document_id=document_id) + b"\n")

    async def finish(self, response: Response) -> None:
        if not self._media_type:
            await self._guarded(response)(self._request.scope, self._request.receive, self._send)
        elif not response.body or self._media_type == JSON_LINES:
            await self._send({"type": "http.response.body", "body": response.body and bytes(response.body) + b"\n"})
        # A file that failed half way is left without its end, which its reader notices.

    async def _emit(self, event: Event) -> None:
        await self._send(event)

    def _guarded(self, response: Response) -> Response:
        return guarded(response, self._request, ANY_ORIGIN if self.is_shared else {})


class _Upload:
    """A body that the thread of the call reads as it arrives."""

    def __init__(self, request: Request) -> None:
        self._request, self._pieces, self._is_read = request, request.stream(), anyio.Event()

    def __iter__(self) -> Iterator[bytes]:
        while piece := anyio.from_thread.run(self._next):
            yield piece

    async def afterwards(self) -> Event:
        """What the client does once the body is read, such as leave."""
        await self._is_read.wait()
        return await self._request.receive()

    async def _next(self) -> bytes:
        try:
            piece = await anext(self._pieces)
        except ClientDisconnect:
            raise DeadlineError("The client left before the end of its file.") from None
        if not piece:
            self._is_read.set()
        return piece


async def _answer(resource: Resource, request: Request, output: _Output) -> Response:
    question = Question(request)
    if resource.takes_file and question.query and question.media_type != _FORM:
        upload = _Upload(request)
        pieces = file_requests(resource, question.query.multi_items(), upload)
        return await in_thread(
            Request(request.scope, upload.afterwards), lambda: _run(resource, question, pieces, output)
        )
    question = Question(request, await body_of(request))
    return await in_thread(request, lambda: _run(resource, question, _requests(resource, question, output), output))


def _requests(resource: Resource, question: Question, output: _Output) -> Message | Iterator[Message]:
    def refuse(error: InvalidInputError, _: str) -> None:
        remedy = f"If the body is the file itself, put the options in the query string: ?{resource.destination}=NAME."
        raise InvalidInputError(f"{error} {remedy}") if resource.takes_file else error

    if not resource.method.takes_stream:
        return single_request(resource, question)
    if resource.takes_file and question.media_type == _FORM:
        return form_requests(resource, question)
    return line_requests(resource, question, output.write_error if resource.method.gives_stream else refuse)


def _run(resource: Resource, question: Question, requests: Any, output: _Output) -> Response:
    answer = question.send(resource.method.name, requests)
    if not resource.method.gives_stream:
        return Response(to_json(answer), media_type="application/json")
    with closing(answer):
        for message in answer:
            if resource.gives_file:
                media_type = getattr(message, "media_type", "") or "application/octet-stream"
                output.write(message.content, media_type, message.file_name)
            else:
                output.write(to_json(message) + b"\n")
    return Response(media_type=JSON_LINES)


def _quoted(file_name: str) -> str:
    escaped = quote(file_name, safe="")
    return f'="{file_name}"' if escaped == file_name else f"*=UTF-8''{escaped}"

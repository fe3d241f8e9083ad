"""What every HTTP door needs: the caller, a bounded body, a thread to work in, and statuses."""

import base64
import threading
from collections.abc import Callable
from typing import TypeVar

import anyio
from starlette.requests import ClientDisconnect, Request

from usefor import AuthenticationError, DeadlineError, LimitError, UseforError
from usefor._checkpoint import watching
from usefor_server.access import Caller
from usefor_server.application import Application
from usefor_server.turns import OverloadError

T = TypeVar("T")

_HTTP_STATUSES = {
    "INVALID_ARGUMENT": 400,
    "UNAUTHENTICATED": 401,
    "PERMISSION_DENIED": 403,
    "NOT_FOUND": 404,
    "ABORTED": 409,
    "RESOURCE_EXHAUSTED": 413,
    "UNAVAILABLE": 503,
    "DEADLINE_EXCEEDED": 504,
}


def http_status(error: UseforError) -> int:
    return 429 if isinstance(error, OverloadError) else _HTTP_STATUSES.get(error.status, 500)


def application(request: Request) -> Application:
    return request.app.state.usefor  # type: ignore[no-any-return]


def address(request: Request) -> str:
    return request.client.host if request.client else ""


def caller_of(request: Request) -> Caller:
    """From the Authorization header. Only the web pages go by cookies, so no other door is open to forged requests."""
    authorization = request.headers.get("authorization", "")
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() == "basic":  # Many clients can be given nothing but a URL, so a token may be the password in it.
        try:
            user, _, password = base64.b64decode(credentials).decode().partition(":")
        except ValueError:
            raise AuthenticationError("The Basic credentials are malformed. Give a token as the password.") from None
        authorization = f"Bearer {password or user}"
    return application(request).authenticate(authorization, address(request))


async def body_of(request: Request) -> bytes:
    limit = application(request).settings.max_request_bytes
    too_large = LimitError(f"The request is larger than the limit of {limit:,} bytes. Send it in parts.")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise too_large
    body = bytearray()
    try:
        async for piece in request.stream():
            body += piece
            if len(body) > limit:
                raise too_large
    except ClientDisconnect:
        raise DeadlineError("The client left before the end of its request.") from None
    return bytes(body)


async def in_thread(request: Request, work: Callable[[], T]) -> T:
    """Runs blocking work off the event loop, and stops it if the client leaves. Read the body first."""
    limiter: anyio.CapacityLimiter = request.app.state.limiter
    if not limiter.available_tokens:
        raise OverloadError("The server is at its limit of calls. Try again shortly.")
    abandoned = threading.Event()

    def stop_if_abandoned(*_: object) -> None:
        if abandoned.is_set():
            raise DeadlineError("The client left.")

    def watched() -> T | Exception:
        try:
            with watching(stop_if_abandoned):
                return work()
        except Exception as error:  # Raised below, where no task group wraps it.
            return error

    async def notice_leaving() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            continue
        abandoned.set()

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(notice_leaving)
        result = await anyio.to_thread.run_sync(watched, limiter=limiter)
        tasks.cancel_scope.cancel()
    if isinstance(result, Exception):
        raise result
    return result

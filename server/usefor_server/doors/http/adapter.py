"""Turns a view, a plain function from a question to a response, into a route of some protocol's door."""

import codecs
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from email.message import Message
from functools import cached_property
from typing import Any, TypeVar
from urllib.parse import parse_qsl

import msgspec
from starlette.datastructures import QueryParams
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from usefor import InvalidInputError, NotFoundError, UseforError
from usefor._checkpoint import checkpoint
from usefor_proto.methods import methods
from usefor_server.access import Caller
from usefor_server.doors.http.exchange import application, body_of, caller_of, http_status, in_thread
from usefor_server.services.paging import MAX_PAGE_SIZE

T = TypeVar("T")

_MAX_PARAMETERS = 1_000
# These doors ignore cookies, so a page elsewhere gets no more through them than its own token allows.
ANY_ORIGIN = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": "ETag, Content-Disposition"}
_PREFLIGHT = {"Access-Control-Allow-Headers": "Authorization, *", "Access-Control-Max-Age": "3600"}


class HttpError(InvalidInputError):
    """A fault that only HTTP has, such as a wrong method."""

    def __init__(self, code: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.code, self.headers = code, headers or {}


@dataclass(frozen=True)
class Question:
    """A request with its body read, and the RPCs as its caller may use them. For use off the event loop."""

    request: Request
    body: bytes = b""

    @cached_property
    def caller(self) -> Caller:
        return caller_of(self.request)

    @property
    def site(self) -> str:
        """Where callers reach this server, with no slash at the end."""
        return (application(self.request).settings.public_url or str(self.request.base_url)).rstrip("/")

    @property
    def path(self) -> Mapping[str, str]:
        return self.request.path_params

    @property
    def media_type(self) -> str:
        return self.request.headers.get("content-type", "").partition(";")[0].strip().lower()

    @property
    def charset(self) -> str:
        """That of the body, if it is declared."""
        header = Message()
        header["Content-Type"] = self.request.headers.get("content-type", "")
        return header.get_content_charset("")

    @cached_property
    def query(self) -> QueryParams:
        return QueryParams(_pairs(self.request.scope["query_string"]))

    @cached_property
    def parameters(self) -> QueryParams:
        """Those of the query string, and those of a form in the body."""
        is_form = self.media_type in ("application/x-www-form-urlencoded", "")
        return QueryParams([*self.query.multi_items(), *_pairs(self.body if is_form else b"")])

    def required(self, name: str) -> str:
        if name not in self.parameters:
            raise InvalidInputError(f"The parameter `{name}` is missing.")
        return self.parameters[name]

    def count(self, name: str, default: int) -> int:
        text = self.parameters.get(name, "").strip()
        if text and not (text.isascii() and text.isdecimal() and len(text) < 10):
            raise InvalidInputError(f"`{name}` must be a whole number from 0 to 999,999,999, not {text[:40]!r}.")
        return int(text) if text else default

    def number(self, name: str) -> float:
        """0 if it is not given."""
        try:
            return float(self.parameters.get(name) or 0)
        except ValueError:
            raise InvalidInputError(f"`{name}` must be a number, not {self.parameters[name][:40]!r}.") from None

    def send(self, method: str, message: Any) -> Any:
        checkpoint()
        return application(self.request).call(method, message, self.caller)

    def ask(self, method: str, **fields: Any) -> Any:
        return self.send(method, methods()[method].request_type(**fields))

    def pages(self, method: str, **fields: Any) -> Iterator[Any]:
        yield (page := self.ask(method, **fields, page_size=MAX_PAGE_SIZE))
        while page.next_page_token:
            yield (page := self.ask(method, **fields, page_size=MAX_PAGE_SIZE, page_token=page.next_page_token))


View = Callable[[Question], Response]
Wording = Callable[[UseforError, int], Response]
"""Puts an error, with its HTTP status, in a protocol's own form."""


def in_plain_text(error: UseforError, code: int) -> Response:
    return PlainTextResponse(f"{error}\n", code)


@dataclass(frozen=True)
class Door:
    wording: Wording = in_plain_text

    def route(self, path: str, view: View, verbs: str = "GET") -> Route:
        return Route(path, _Endpoint(self, view, verbs.split()))

    def nothing_else(self, prefix: str, remedy: str) -> Route:
        """The last of a door's routes."""

        def refuse(question: Question) -> Response:
            raise NotFoundError(f"There is nothing at {question.request.scope['path'][:200]!r}. {remedy}")

        return self.route(prefix + "{rest:path}", refuse, "GET POST")

    def refusal(self, error: UseforError) -> Response:
        response = self.wording(error, error.code if isinstance(error, HttpError) else http_status(error))
        usual = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}.get(response.status_code, {})
        response.headers.update(error.headers if isinstance(error, HttpError) else usual)
        return response


@dataclass(frozen=True)
class _Endpoint:
    door: Door
    view: View
    verbs: list[str]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            response = preflight(request, self.verbs) or await self._answer(request)
        except UseforError as error:
            response = self.door.refusal(error)
        await guarded(response, request, ANY_ORIGIN)(scope, receive, send)

    async def _answer(self, request: Request) -> Response:
        question = Question(request, await body_of(request))
        return await in_thread(request, lambda: self.view(question))


def preflight(request: Request, verbs: list[str]) -> Response | None:
    """The answer to OPTIONS. Refuses a method that is not among the verbs."""
    allowed = [*verbs, "HEAD", "OPTIONS"] if "GET" in verbs else [*verbs, "OPTIONS"]
    allow = {"Allow": ", ".join(allowed)}
    if request.method not in allowed:
        raise HttpError(405, f"This address takes {' or '.join(verbs)}, not {request.method[:20]}.", allow)
    if request.method == "OPTIONS":
        return Response(status_code=204, headers=allow | _PREFLIGHT | {"Access-Control-Allow-Methods": allow["Allow"]})
    return None


def guarded(response: Response, request: Request, sharing: Mapping[str, str]) -> Response:
    """No browser may take it for a page, and no shared cache may keep what a token opened."""
    caching = "private, no-cache" if "authorization" in request.headers else "no-cache"
    response.headers.update({**sharing, "X-Content-Type-Options": "nosniff", "Cache-Control": caching})
    response.headers.add_vary_header("Authorization")
    return response


def json_response(value: object, code: int = 200, media_type: str = "application/json") -> Response:
    return Response(msgspec.json.encode(value), code, media_type=media_type)


def decoded(content: bytes | str, shape: type[T], what: str) -> T:
    """JSON of the shape that a protocol prescribes."""
    try:
        text = content.removeprefix(codecs.BOM_UTF8) if isinstance(content, bytes) else content
        return msgspec.json.decode(text, type=shape, strict=False)
    except (msgspec.MsgspecError, ValueError, RecursionError) as error:
        raise InvalidInputError(f"Cannot read {what}: {str(error)[:300]}.") from None


def _pairs(form: bytes) -> list[tuple[str, str]]:
    try:
        return parse_qsl(form.decode(), keep_blank_values=True, errors="strict", max_num_fields=_MAX_PARAMETERS)
    except UnicodeDecodeError:
        raise InvalidInputError("The parameters are not in UTF-8. Encode them in it, then as a URL.") from None
    except ValueError:
        raise InvalidInputError(f"A request may have at most {_MAX_PARAMETERS:,} parameters.") from None

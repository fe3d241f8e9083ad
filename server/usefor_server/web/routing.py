"""Declares pages and their forms' actions, and answers a request with one."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import anyio
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Route

from usefor import AuthenticationError, LimitError, NotFoundError, PermissionDeniedError, UseforError
from usefor_server.discovery import modules_of
from usefor_server.doors.http.exchange import application, http_status, in_thread
from usefor_server.web.safety import HEADERS, is_own_form
from usefor_server.web.visit import FormError, Visit, address_of

Handler = Callable[..., Response]
"""Takes the `Visit`, and the parameters of the path other than `thesaurus`."""
H = TypeVar("H", bound=Handler)

MAX_FORM_BYTES = 4 * 2**20
_MAX_FIELDS = 50_000


@dataclass
class _Place:
    show: Handler | None = None
    role: str = ""
    actions: dict[str, Handler] = field(default_factory=dict)
    takes_files: bool = False


_places: dict[str, _Place] = defaultdict(_Place)


def page(path: str, role: str = "") -> Callable[[H], H]:
    """Answers GET. A `{thesaurus}` in the path becomes `visit.thesaurus`.

    `role` is for a page that is only a form: it spares people filling in what would be refused.
    """

    def declare(show: H) -> H:
        _places[path].show, _places[path].role = show, role
        return show

    return declare


def action(path: str, name: str, takes_files: bool = False) -> Callable[[H], H]:
    """Answers a POST whose `do` is `name`. If it is refused, the page at `path` is shown again with the reason."""

    def declare(act: H) -> H:
        _places[path].actions[name] = act
        _places[path].takes_files |= takes_files
        return act

    return declare


def page_routes() -> list[BaseRoute]:
    modules_of("usefor_server.web.pages")
    # Last come the paths with the most parameters, so that /r/new is not taken for /r/{name}.
    places = sorted(_places.items(), key=lambda item: item[0].count("{"))
    return [_route(path, place) for path, place in [*places, ("/t/{rest:path}", _Place())]]


def _route(path: str, place: _Place) -> Route:
    async def endpoint(request: Request) -> Response:
        visit = Visit(request)
        try:
            if request.method == "POST":
                await _receive_form(visit, place)
            response = await in_thread(request, lambda: _answer(visit, place))
        except UseforError as error:
            response = PlainTextResponse(str(error), http_status(error))
        finally:
            await request.close()
        response.headers.update(HEADERS)
        visit.cookies.write(response)
        return response

    return Route(path, endpoint, methods=["GET", "POST"])


async def _receive_form(visit: Visit, place: _Place) -> None:
    """Only someone who has signed in can make the server hold a large body."""
    request, _ = visit.request, visit.say
    may_upload = place.takes_files and await anyio.to_thread.run_sync(visit.can, "user")
    limit = MAX_FORM_BYTES + (application(request).settings.max_file_bytes if may_upload else 0)
    length = request.headers.get("content-length", "")
    if not length.isdecimal() or "transfer-encoding" in request.headers:
        visit.refusal = FormError(_("The form could not be read."))
    elif int(length) > limit:
        visit.refusal = LimitError(f"The form is larger than the limit of {limit // 2**20:,} MB.")
    else:
        try:
            visit.form = await request.form(max_files=4, max_fields=_MAX_FIELDS, max_part_size=MAX_FORM_BYTES)
        except (HTTPException, ClientDisconnect, ValueError):
            visit.form, visit.refusal = FormData(), FormError(_("The form could not be read."))


def _answer(visit: Visit, place: _Place) -> Response:
    parameters = dict(visit.request.path_params)
    try:
        is_signed_in = visit.can("user")
        if "thesaurus" in parameters:
            visit.enter(parameters.pop("thesaurus"))
        if place.role and not visit.can(place.role):
            raise PermissionDeniedError("") if is_signed_in else AuthenticationError("")
        response = _act(visit, place, parameters) if visit.request.method == "POST" else None
        if response is None:
            if not place.show:
                raise visit.refusal or NotFoundError("")
            response = place.show(visit, **parameters)
    except AuthenticationError:
        return RedirectResponse(address_of("/sign-in", next=visit.here() if place.show else ""), 303)
    except UseforError as error:
        visit.refusal = error
        response = visit.render("error.html")
    if visit.refusal:
        response.status_code = http_status(visit.refusal)
    return response


def _act(visit: Visit, place: _Place, parameters: dict[str, object]) -> Response | None:
    """None if it was refused."""
    if visit.refusal:
        return None
    if not is_own_form(visit.request, visit.cookies, str(visit.form.get("token", ""))):
        # What it holds may be another site's, so it is not offered for sending again.
        visit.form = FormData()
        raise PermissionDeniedError("The form has expired, or came from another site. Open the page again.")
    # A button's own `formaction` says more than the form's hidden field.
    if not (act := place.actions.get(visit.request.query_params.get("do") or visit.value("do"))):
        raise NotFoundError("")
    try:
        return act(visit, **parameters)
    except UseforError as error:
        visit.refusal = error
        return None

"""What a page knows of the request that it answers, and its one way to the service layer."""

import math
from functools import cached_property
from itertools import chain
from typing import Any
from urllib.parse import quote, urlencode

from starlette.datastructures import FormData, UploadFile
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from usefor import AuthenticationError, InvalidInputError, NotFoundError, UseforError
from usefor_proto.methods import methods
from usefor_proto.v1 import access_pb2, browse_pb2
from usefor_server.access import Caller
from usefor_server.doors.http.exchange import address, application
from usefor_server.services.downloads import pieces_of
from usefor_server.web import flash
from usefor_server.web.rendering import environment
from usefor_server.web.safety import YEAR, Cookies, form_token, local_address
from usefor_server.web.translation import LANGUAGES, Translator, preferred_language

_NEXT_BEST = {"ca": ("es", "en"), "es": ("en",), "en": ()}


class FormError(InvalidInputError):
    """A mistake that a page itself finds. Its message is in the reader's language."""

    is_translated = True


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self._app = application(request)
        self.cookies = Cookies(request, self._app.settings)
        self.form = FormData()
        self.thesaurus: Any = None
        """The one that the path names, once it is known that the caller may see it."""
        self.refusal: UseforError | None = None
        """Why the form that was sent did not go through."""
        self.choices: dict[str, list[browse_pb2.LabelMatch]] = {}
        """By field, the concepts that a typed term may mean."""
        accepted = preferred_language(request.headers.get("accept-language", ""))
        self.language = self._preference("ui", list(LANGUAGES)) or accepted
        self.say = Translator(self.language)

    # The service layer

    @cached_property
    def caller(self) -> Caller:
        if secret := self.cookies.get("session"):
            try:
                return self._app.tokens.caller(secret, address(self.request))
            except AuthenticationError:
                self.cookies.remove("session")
        return self._app.authenticate("", address(self.request))

    def call(self, method: str, /, **fields: Any) -> Any:
        """`thesaurus` is the page's unless given. A stream of answers comes back as a list."""
        request = self._message(method, fields)
        answer = self._app.call(method, [request] if methods()[method].takes_stream else request, self.caller)
        return list(answer) if methods()[method].gives_stream else answer

    def upload(self, method: str, /, **options: Any) -> Any:
        """Streams the form's file to an RPC that takes `content` in pieces."""
        file = self.file()
        first = self._message(method, {"file_name": file.filename, **options})
        pieces = pieces_of(file.file)
        return self._app.call(method, chain([first], (type(first)(content=p) for p in pieces)), self.caller)

    def _message(self, method: str, fields: dict[str, Any]) -> Any:
        request_type = methods()[method].request_type
        if self.thesaurus and "thesaurus" in request_type.DESCRIPTOR.fields_by_name:
            fields.setdefault("thesaurus", self.thesaurus.name)
        try:
            return request_type(**fields)
        except ValueError:
            raise FormError(self.say("One of the values is not among those offered.")) from None

    def enter(self, name: str) -> None:
        """Makes it the page's thesaurus, or raises NotFoundError."""
        listed = (found for found in self.call("ListThesauri").thesauri if found.name == name)
        self.thesaurus = next(listed, None) or self.call("GetThesaurus", thesaurus=name, page_size=1).thesaurus

    def descriptor(self, uri: str, otherwise: str) -> str:
        """In the language of the terms, for answers that name concepts in a language of their own choosing."""
        if not uri or not self.thesaurus or len(self.thesaurus.languages) < 2:
            return otherwise
        try:
            return str(self.call("GetConcept", uri=uri, language=self.terms).concept.pref_label)
        except NotFoundError:
            return otherwise

    @cached_property
    def _identity(self) -> Any:
        return self.call("GetCaller")

    @property
    def user(self) -> access_pb2.User | None:
        return self._identity.user if self._identity.HasField("user") else None

    @property
    def needs_set_up(self) -> bool:
        return bool(self._identity.needs_set_up)

    def can(self, role: str, thesaurus: str = "") -> bool:
        """Whether to offer what needs `user`, a role or `administrator`. The service layer is what enforces it."""
        if not self.user:
            return False
        if role == "user" or self.user.administrator:
            return True
        if role == "administrator":
            return False
        held = self._identity.roles.get(thesaurus or (self.thesaurus.name if self.thesaurus else ""), 0)
        return bool(held >= access_pb2.Role.Value(f"ROLE_{role.upper()}"))

    # What was sent

    def value(self, name: str, otherwise: str = "") -> str:
        """From the form, or else the address."""
        return next(iter(self.values(name)), otherwise)

    def values(self, name: str) -> list[str]:
        sent = self.form.getlist(name) or self.request.query_params.getlist(name)
        return [value.replace("\r\n", "\n") for value in sent if isinstance(value, str)]

    def file(self) -> UploadFile:
        file = self.form.get("file")
        if not isinstance(file, UploadFile) or not file.filename:
            raise FormError(self.say("Choose a file."))
        return file

    def number(self, name: str, otherwise: int = 0) -> int:
        return int(self.decimal(name, otherwise))

    def decimal(self, name: str, otherwise: float = 0) -> float:
        text = self.value(name).strip()
        try:
            number = float(text.replace(",", ".")) if text else otherwise
        except ValueError:
            number = math.nan
        if not 0 <= number < 2**31:
            raise FormError(self.say("“{text}” will not do as a number.", text=text[:40]))
        return number

    @cached_property
    def terms(self) -> str:
        """The language in which the thesaurus is shown: the one chosen, the reader's, or its fullest."""
        languages, counts = list(self.thesaurus.languages), self.thesaurus.label_counts
        fullest = max(languages, key=lambda tag: counts.get(tag, 0), default="")
        well_covered = [tag for tag in languages if counts.get(tag, 0) * 10 >= counts.get(fullest, 0)]
        readable = (tag for tag in (self.language, *_NEXT_BEST[self.language]) if tag in well_covered)
        return self._preference("terms", languages) or next(readable, fullest)

    def _preference(self, name: str, options: list[str]) -> str:
        if (asked := self.request.query_params.get(name, "")) in options:
            self.cookies.set(name, asked, YEAR)
        return self.cookies.get(name) if self.cookies.get(name) in options else ""

    @property
    def token(self) -> str:
        return form_token(self.cookies)

    # Addresses

    def url(self, path: str = "", /, **query: Any) -> str:
        """Of a page of this thesaurus. Empty parameters are left out."""
        return address_of(f"/t/{self.thesaurus.name}{path}", **query)

    def here(self, **changes: Any) -> str:
        """This page's address, with some parameters changed."""
        sent = self.request.query_params
        kept = {name: sent.getlist(name) for name in sent if name not in ("ui", "terms", "do")}
        return address_of(quote(self.request.scope["path"]), **kept | changes)

    # Answers

    def render(self, template: str, /, **variables: Any) -> Response:
        return HTMLResponse(environment(self.language).get_template(template).render(visit=self, **variables))

    def tell(self, message: str, proposal: int = 0, undo: tuple[int, ...] = ()) -> None:
        flash.leave(self.cookies, flash.Flash(message, proposal, undo))

    def take_flash(self) -> flash.Flash | None:
        return flash.take(self.cookies)

    def redirect(self, to: str = "", message: str = "") -> Response:
        """To the form's `next`, or else `to`, or else this page. Never to another site."""
        if message:
            self.tell(message)
        return RedirectResponse(local_address(self.value("next"), local_address(to or self.here())), 303)

    def download(self, content: bytes, media_type: str, file_name: str) -> Response:
        disposition = f'attachment; filename="{quote(file_name)}"'
        return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})

    def download_pieces(self, pieces: list[Any]) -> Response:
        """Of an RPC that gives a file. The first says what it is."""
        return self.download(b"".join(piece.content for piece in pieces), pieces[0].media_type, pieces[0].file_name)


def address_of(path: str, /, **query: Any) -> str:
    given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
    return f"{path}?{given}" if given else path

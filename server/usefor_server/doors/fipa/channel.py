"""The agent communication channel: takes a message, says 200, and then holds the conversation."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import anyio
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import Receive, Scope, Send

from usefor import UseforError
from usefor_client._acl.messages import AclMessage, Agent
from usefor_server.application import Application
from usefor_server.doors.fipa.conversation import Conversation
from usefor_server.doors.fipa.delivery import AllowedAddresses, deliver
from usefor_server.doors.fipa.parcels import Parcel, unpacked
from usefor_server.doors.http.adapter import Door, HttpError, Question, guarded
from usefor_server.doors.http.exchange import address, body_of, in_thread
from usefor_server.turns import OverloadError

MAX_OPEN_CONVERSATIONS = 256
_MAX_THREADS = 4
# JADE may send a stray line after its body, which would spoil the next request on the connection.
_HEADERS = {"Connection": "close"}


@dataclass(frozen=True)
class _Errand:
    replies: Iterator[AclMessage]
    receivers: list[Agent]


class Channel:
    def __init__(self, app: Application) -> None:
        self._app = app
        self._allowed = AllowedAddresses(app.settings.fipa_reply_addresses)
        self._threads = anyio.CapacityLimiter(_MAX_THREADS)
        self._open_conversations = self._open_bytes = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            if request.method != "POST":
                raise HttpError(405, "This is a FIPA agent's address: POST an ACL message to it.", {"Allow": "POST"})
            question = Question(request, await body_of(request))
            with self._place_for(len(question.body)):
                errand = await in_thread(request, lambda: self._errand(question))
                await guarded(PlainTextResponse(""), request, _HEADERS)(scope, receive, send)
                await self._run(errand)
        except UseforError as error:
            await guarded(Door().refusal(error), request, _HEADERS)(scope, receive, send)

    @contextmanager
    def _place_for(self, size: int) -> Iterator[None]:
        is_full = self._open_conversations >= MAX_OPEN_CONVERSATIONS
        if is_full or self._open_bytes + size > self._app.settings.max_request_bytes:
            raise OverloadError("The agent has too many replies waiting to be sent. Try again shortly.")
        self._open_conversations += 1
        self._open_bytes += size
        try:
            yield
        finally:
            self._open_conversations -= 1
            self._open_bytes -= size

    def _errand(self, question: Question) -> _Errand:
        parcel = unpacked(question.request.headers.get("content-type", ""), question.body)
        conversation = Conversation.opened_by(parcel.message, parcel.encoding)
        conversation = replace(conversation, opening=_addressed(conversation.opening, parcel, f"{question.site}/acc"))
        receivers = self._allowed.reachable(conversation.initiators) if conversation.wants_reply else []
        token = conversation.opening.text_of("x-token")  # JADE cannot set a header.
        caller = self._app.authenticate(f"Bearer {token}", address(question.request)) if token else question.caller
        return _Errand(conversation.replies(lambda rpc, request: self._app.call(rpc, request, caller)), receivers)

    async def _run(self, errand: _Errand) -> None:
        """In order, and no further with an agent that did not take a reply."""
        receivers = errand.receivers
        while receivers and (
            reply := await anyio.to_thread.run_sync(next, errand.replies, None, limiter=self._threads)
        ):
            receivers = [receiver for receiver in receivers if await deliver(reply, receiver)]


def _addressed(message: AclMessage, parcel: Parcel, own_address: str) -> AclMessage:
    """The envelope supplies what the message leaves out, and tells which of several receivers this agent is."""
    sender = message.sender or parcel.sender
    if sender and parcel.sender:
        sender = replace(sender, addresses=sender.addresses or parcel.sender.addresses)
    receiver = parcel.receiver or Conversation(message).participant
    return replace(
        message, sender=sender, receivers=(replace(receiver, addresses=receiver.addresses or (own_address,)),)
    )

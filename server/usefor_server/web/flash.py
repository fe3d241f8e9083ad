"""A line that tells, on the next page, what an action did."""

import base64
from dataclasses import dataclass

import msgspec

from usefor_server.web.safety import Cookies

# A cookie holds about 4,000 bytes.
_MAX_CHARACTERS = 300
_MAX_UNDOABLE = 200


@dataclass(frozen=True)
class Flash:
    text: str
    proposal: int = 0
    """To link to."""
    undo: tuple[int, ...] = ()
    """The proposals that its button takes back."""


def leave(cookies: Cookies, flash: Flash) -> None:
    undo = flash.undo if len(flash.undo) <= _MAX_UNDOABLE else ()
    fitting = Flash(flash.text[:_MAX_CHARACTERS], flash.proposal, undo)
    cookies.set("flash", base64.urlsafe_b64encode(msgspec.json.encode(fitting)).decode().rstrip("="), 60)


def take(cookies: Cookies) -> Flash | None:
    value = cookies.get("flash")
    cookies.remove("flash")
    try:
        return msgspec.json.decode(base64.urlsafe_b64decode(value + "=="), type=Flash)
    except (ValueError, msgspec.DecodeError):
        return None

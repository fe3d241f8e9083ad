"""What an operation knows of the call that it serves."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from usefor import (
    AuthenticationError,
    InvalidInputError,
    LimitError,
    NotFoundError,
    PermissionDeniedError,
    Thesaurus,
    UnavailableError,
)
from usefor_server.access import Caller, Role
from usefor_server.shelf import Edition

if TYPE_CHECKING:
    from usefor_server.application import Application


@dataclass(slots=True)
class Call:
    app: "Application"
    caller: Caller

    def edition(self, name: str) -> Edition:
        """The version in service. To a caller who may not see a thesaurus, it does not exist."""
        shelf = self.app.shelf
        if name and name not in shelf.editions:
            shelf.refresh()
        edition = shelf.editions.get(name)
        if edition and self.caller.sees(edition.entry):
            return edition
        if self.app.is_replica and not shelf.editions:
            # Clients take this status to another server.
            raise UnavailableError("This replica has copied nothing from its primary yet.")
        names = ", ".join(edition.name for edition in self.editions())
        known = f"The thesauri are: {names}." if names else "There are none yet: add one with `usefor import`."
        if not name:
            raise InvalidInputError(f"The request names no thesaurus. {known}")
        raise NotFoundError(f"There is no thesaurus named {name[:80]!r}. {known}")

    def editions(self) -> list[Edition]:
        return [edition for edition in self.app.shelf.editions.values() if self.caller.sees(edition.entry)]

    def thesaurus_at(self, edition: Edition, version: int) -> Thesaurus:
        """An earlier version, read from disk; or for 0, the one in service."""
        if version in (0, edition.version):
            return edition.thesaurus
        return self.app.catalog.load(self.app.catalog.version(edition.entry, version))

    def require(self, role: Role, thesaurus: str | None = None) -> None:
        """Without a thesaurus, only an administrator has a role above SIGNED_IN."""
        if self.caller.base_role >= role:
            return
        if self.caller.base_role is Role.ANONYMOUS:
            raise AuthenticationError(
                "This needs a token. Make one on the server with `usefor tokens create`, and send it with --token "
                "or as `authorization: Bearer TOKEN`."
            )
        if thesaurus is None or role is Role.ADMINISTRATOR:
            raise PermissionDeniedError("Only an administrator may do this.")
        if self.caller.role_in(self.edition(thesaurus).entry) < role:
            raise PermissionDeniedError(f"This needs the {role.name.lower()} role in {thesaurus}. Ask its manager.")

    def text(self, text: str) -> str:
        """A text of the caller's, if it is within the limit."""
        if len(text) > (limit := self.app.settings.max_text_characters):
            raise LimitError(f"The text has {len(text):,} characters and the limit is {limit:,}. Send it in parts.")
        return text

    def invoke(self, method: str, request: Any) -> Any:
        """Another operation, as the same caller."""
        return self.app.call(method, request, self.caller)

"""Where each RPC is, and how its messages travel."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from usefor import NotFoundError
from usefor_proto.methods import Method
from usefor_server.access import Role
from usefor_server.services.operations import operations

PREFIX = "/api/v1/"
JSON_LINES = "application/x-ndjson"
_ALIASES = {"subjects": "suggest-subjects"}


@dataclass(frozen=True)
class Resource:
    name: str
    method: Method
    role: Role

    @property
    def verbs(self) -> list[str]:
        return ["GET", "POST"] if self.method.only_reads and not self.method.takes_stream else ["POST"]

    @property
    def takes_file(self) -> bool:
        return self.method.takes_stream and _is_piece(self.method.request_type)

    @property
    def destination(self) -> str:
        """The field that says what a file is for: `thesaurus` or `repository`."""
        return str(self.method.request_type.DESCRIPTOR.fields[0].name)

    @property
    def gives_file(self) -> bool:
        return self.method.gives_stream and _is_piece(self.method.response_type)

    @property
    def takes_text(self) -> bool:
        fields = self.method.request_type.DESCRIPTOR.fields_by_name
        return not self.method.takes_stream and "text" in fields and "thesaurus" in fields


@cache
def resources() -> dict[str, Resource]:
    """By name: `suggest-subjects` for SuggestSubjects."""
    named = {re.sub(r"(?<=.)(?=[A-Z])", "-", name).lower(): found for name, found in operations().items()}
    return {name: Resource(name, operation.method, operation.role) for name, operation in named.items()}


def resource_named(name: str) -> Resource:
    spelled = name[:80].replace("_", "-")
    if found := resources().get(_ALIASES.get(spelled, spelled)):
        return found
    hint = "".join(f" Did you mean {close}?" for close in get_close_matches(spelled.lower(), resources(), 1))
    raise NotFoundError(f"There is no operation named {name[:80]!r}.{hint} They are listed at /api/docs.")


def _is_piece(kind: type[Message]) -> bool:
    fields = kind.DESCRIPTOR.fields_by_name
    return "file_name" in fields and "content" in fields and fields["content"].type == FieldDescriptor.TYPE_BYTES

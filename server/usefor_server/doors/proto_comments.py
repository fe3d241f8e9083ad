"""The comments of the .proto files, which compiled descriptors do not keep."""

import re
from collections.abc import Iterator
from functools import cache
from importlib import resources

from usefor_proto import v1

_BLOCK = re.compile(r"(?:message|enum|service) (\w+)")
_MEMBER = re.compile(r"rpc (\w+)|(?!option )(?:.*\s)?(\w+) = -?\d")


def comment_on(full_name: str) -> str:
    """Of a service, an RPC, a message, a field, an enum, or a value, which is named as `ENUM.VALUE`."""
    return _comments().get(full_name.removeprefix("usefor.v1."), "")


@cache
def _comments() -> dict[str, str]:
    files = [file for file in resources.files(v1).iterdir() if file.name.endswith(".proto")]
    return {name: comment for file in files for name, comment in _declarations(file.read_text("utf-8"))}


def _declarations(source: str) -> Iterator[tuple[str, str]]:
    """Relies on the layout of `buf format`: one declaration a line, with its comment above."""
    scopes: list[str] = []
    comment: list[str] = []
    for line in map(str.strip, source.splitlines()):
        code, _, remark = line.partition("//")
        if remark and not remark.startswith(" buf:"):
            comment.append(remark.strip())
        if line.startswith("//"):
            continue
        block = _BLOCK.match(code)
        if declared := block or _MEMBER.match(code):
            name = next(filter(None, declared.groups()))
            yield ".".join(filter(None, [*scopes, name])), " ".join(comment)
        if code.count("{") > code.count("}"):
            scopes.append(block[1] if block else "")
        elif code.count("{") < code.count("}"):
            scopes.pop()
        comment = []

"""What a user names as input: a path, a URL, or - for standard input."""

import contextvars
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

from usefor import InvalidInputError
from usefor._checkpoint import checkpoint
from usefor._formats.unpacking import too_large
from usefor_server.urls import shown_url

M = TypeVar("M")

_PIECE_BYTES = 2**20
_ACCEPT = "text/turtle, application/rdf+xml;q=0.9, application/n-triples;q=0.8, application/ld+json;q=0.7, */*;q=0.1"


@contextmanager
def opened(path: str) -> Iterator[IO[bytes]]:
    if path == "-":
        yield sys.stdin.buffer
        return
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InvalidInputError(f"Cannot read {path}: {error.strerror}.") from None
    with file:
        yield file


def is_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def upload(location: str, first: M, limit: int) -> Iterator[M]:
    """A file as a stream of requests with `content`. The first is `first`, with its options and `file_name` set."""
    head: Any = first
    head.file_name = display_name(location)
    pieces = _download(location, limit) if is_url(location) else _pieces(location, limit)
    head.content = next(pieces, b"")
    # gRPC reads the stream in another thread, which must still reach the progress bar.
    context = contextvars.copy_context()

    def requests() -> Iterator[M]:
        yield first
        while piece := context.run(next, pieces, b""):
            yield type(head)(content=piece)

    return requests()


def display_name(location: str) -> str:
    if is_url(location):
        return shown_url(location)
    return "standard input" if location == "-" else location.encode(errors="replace").decode()


def _pieces(path: str, limit: int) -> Iterator[bytes]:
    with opened(path) as file:
        size = 0 if path == "-" else Path(path).stat().st_size
        if size > limit:
            raise too_large(path, limit)
        while piece := file.read(_PIECE_BYTES):
            checkpoint("Reading", file.tell() / size if size else None)
            yield piece


def _download(url: str, limit: int) -> Iterator[bytes]:
    import httpx

    name = display_name(url)
    try:
        headers = {"Accept": _ACCEPT, "Accept-Encoding": "gzip"}
        with httpx.stream("GET", url, headers=headers, follow_redirects=True, timeout=60) as response:
            if response.status_code != httpx.codes.OK:
                raise InvalidInputError(f"{name} answered {response.status_code} {response.reason_phrase}.")
            size = int(response.headers.get("content-length", 0))
            if size > limit:
                raise too_large(name, limit)
            # As sent: the reader undoes any compression, within its limits.
            for piece in response.iter_raw(_PIECE_BYTES):
                checkpoint("Downloading", response.num_bytes_downloaded / size if size else None)
                yield piece
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise InvalidInputError(f"Cannot download {name}: {error or type(error).__name__}.") from None

"""A file of any size as a stream of text, however it was compressed or encoded."""

import codecs
import io
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO

from usefor import InvalidInputError, LimitError
from usefor._formats import unpacking
from usefor._formats.decoding import check_encoding, guess_encoding, marked_encoding
from usefor._formats.source import Source
from usefor_server.repositories.record import BadRecord, Record

Placed = tuple[str, Record] | BadRecord
"""What a reader gives: a record with its line or row, or why there is none."""

_CHUNK = 2**18
_STRAY_BYTES = "usefor-windows-1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A file that was put together from several often has a few such bytes."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


@dataclass
class RecordFile:
    content: IO[bytes]
    """Without its compression."""
    name: str
    encoding: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """A table's header or a key in JSON, to the element that it holds."""
    remarks: list[str] = field(default_factory=list)

    @cached_property
    def size(self) -> int:
        return self.content.seek(0, io.SEEK_END)

    @cached_property
    def head(self) -> str:
        """Enough of the text to tell its format."""
        return next(self.chunks(), "").lstrip()

    @property
    def done(self) -> float:
        return self.content.tell() / (self.size or 1)

    def start(self, length: int) -> bytes:
        self.content.seek(0)
        return self.content.read(length)

    def chunks(self) -> Iterator[str]:
        """From the start. Every line ends in a line feed."""
        letters = codecs.getincrementaldecoder(self._chosen_encoding)(_STRAY_BYTES)
        decoder = io.IncrementalNewlineDecoder(letters, translate=True)
        self.content.seek(0)
        try:
            while chunk := self.content.read(_CHUNK):
                yield decoder.decode(chunk).replace("\ufeff", "")
            yield decoder.decode(b"", final=True)
        except UnicodeError:
            raise self.error(f"it is not in {self._chosen_encoding}. Name its encoding, or leave that out.") from None

    def lines(self, limit: int) -> Iterator[str]:
        """With their line feeds."""
        rest = ""
        for chunk in self.chunks():
            *whole, rest = (rest + chunk).split("\n")
            yield from (f"{line}\n" for line in whole)
            if len(rest) > limit:
                raise LimitError(f"{self.name} has a line longer than the limit of {limit:,} characters.")
        if rest := rest.rstrip("\x00\x1a"):
            yield rest

    def whole(self) -> Source:
        """For the formats that cannot be read a record at a time."""
        return Source(self.start(self.size), self.name, encoding=self.encoding)

    def error(self, message: str) -> InvalidInputError:
        return InvalidInputError(f"{self.name}: {message}")

    @cached_property
    def _chosen_encoding(self) -> str:
        start, sample = self.start(400), self._first_letters()
        chosen = self.encoding or marked_encoding(start if b"\0" in start or start[:1] != b"<" else start + sample)
        if not chosen and not _is_utf8(sample) and (chosen := guess_encoding(sample)) != "utf-8":
            self.remarks.append(f"Not UTF-8; read as {chosen}. If letters look wrong, give --encoding.")
        check_encoding(chosen or "utf-8", self.name)
        return chosen or "utf-8"

    def _first_letters(self) -> bytes:
        """The first part that is not plain ASCII, cut between characters."""
        self.content.seek(0)
        while chunk := self.content.read(_CHUNK):
            if not chunk.isascii():
                return chunk + self.content.readline(_CHUNK)
        return b""


def _is_utf8(sample: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return False
    return True


def opened(file: IO[bytes], name: str, limit: int, folder: Path) -> AbstractContextManager[IO[bytes]]:
    """The content without its compression. It waits on disk, in `folder`."""
    return unpacking.unpacked(file, name, limit, lambda: tempfile.TemporaryFile(dir=folder))

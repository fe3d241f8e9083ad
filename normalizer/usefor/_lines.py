"""Reads a line-based file of any size in bounded memory, however it was compressed or encoded."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import IO, Any, cast

from usefor._errors import InvalidInputError
from usefor._formats.decoding import LineDecoder, marked_encoding
from usefor._formats.unpacking import DAMAGE, DECOMPRESSORS

MAX_LINE_CHARACTERS = 64 * 2**20
_READ_AHEAD = 2**18


@dataclass(frozen=True, slots=True)
class Line:
    number: int
    text: str
    """Without its line break."""
    problem: str = ""
    """Why there is no text. The lines after it are still good."""
    guessed_encoding: str = ""
    """Set from the first line on that is not UTF-8."""


def read_lines(file: IO[bytes], name: str, limit: int = MAX_LINE_CHARACTERS) -> Iterator[Line]:
    """Every line, blank ones too, as soon as it has arrived. The encoding is told from the content."""
    decoder = LineDecoder()
    try:
        yield from _lines(_text_stream(file, decoder), decoder, limit)
    except (*DAMAGE, UnicodeError) as error:
        raise InvalidInputError(f"{name} is damaged or incomplete ({error}).") from None


class _ReadingAhead(io.RawIOBase):
    """Shows the decoder what is coming: much of a file, and of a pipe only what is there without waiting."""

    def __init__(self, stream: io.BufferedReader, decoder: LineDecoder, *, is_pipe: bool) -> None:
        self._read = stream.read1 if is_pipe else stream.read
        self._decoder, self._ahead = decoder, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if size := self._ahead.readinto(buffer):
            return size
        self._decoder.preview(piece := self._read(_READ_AHEAD))
        self._ahead = io.BytesIO(piece)
        return self._ahead.readinto(buffer)


def _text_stream(file: IO[bytes], decoder: LineDecoder) -> io.TextIOWrapper:
    stream = _peekable(file)
    is_pipe = not stream.seekable()
    for signature, decompressor in DECOMPRESSORS.items():
        if stream.peek().startswith(signature):
            stream = _peekable(decompressor(stream))
    if not (encoding := marked_encoding(stream.peek())).startswith("utf"):
        stream, encoding = io.BufferedReader(_ReadingAhead(stream, decoder, is_pipe=is_pipe)), "utf-8"
    return io.TextIOWrapper(stream, encoding, errors="surrogateescape")


def _peekable(file: IO[bytes]) -> io.BufferedReader:
    # A second buffer around a pipe would wait to fill before it gave the first line.
    return file if isinstance(file, io.BufferedReader) else io.BufferedReader(cast(io.RawIOBase, file))


def _lines(stream: io.TextIOWrapper, decoder: LineDecoder, limit: int) -> Iterator[Line]:
    for number in count(1):
        if not (text := stream.readline(limit + 1)):
            return
        if len(text) > limit and not text.endswith("\n"):
            yield Line(number, "", f"the line is longer than the limit of {limit:,} characters")
            while (rest := stream.readline(2**20)) and not rest.endswith("\n"):
                continue
        else:
            yield Line(number, decoder.decode(text.rstrip("\n").lstrip("\ufeff")), guessed_encoding=decoder.guessed)

"""What every reader is given, and what it gives back."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pyoxigraph as ox

from usefor._errors import InvalidInputError, ThesaurusFileError
from usefor._formats.decoding import decode_text
from usefor._formats.spelling import Spelling
from usefor._model.values import ReadWarning


@dataclass
class Source:
    """A file without its compression, the user's options, and what the reader has to say about it."""

    content: bytes
    name: str
    language: str = ""
    """Of labels that do not state theirs."""
    base: str = ""
    """For relative IRIs, and for the URIs of terms that have none."""
    encoding: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """For tables: a column's header or number, to its meaning."""
    sheet: str = ""

    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: list[ReadWarning] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """How the file was read, such as which column meant what."""
    spelling: Spelling = field(default_factory=Spelling)
    guessed_encoding: str = ""

    @cached_property
    def text(self) -> str:
        """Decoded, without a byte-order mark, or the padding and end mark that DOS programs leave."""
        try:
            text, self.guessed_encoding = decode_text(self.content, self.name, self.encoding)
        except InvalidInputError as error:
            raise ThesaurusFileError(str(error)) from None
        if guessed := self.guessed_encoding:
            self.warn("guessed-encoding", f"not UTF-8; read as {guessed}. If letters look wrong, give --encoding")
        return text.rstrip("\x00\x1a")

    @cached_property
    def head(self) -> str:
        """Enough of the text to tell its format."""
        return self.text[:65_536].lstrip()

    def numbered_lines(self) -> list[tuple[int, str]]:
        """As an editor counts them: `str.splitlines` would break at form feeds and the like too."""
        return list(enumerate(re.split(r"\r\n|\r|\n", self.text), 1))

    def warn(self, kind: str, message: str) -> None:
        self.warnings.append(ReadWarning(kind, message))

    def error(self, message: str, place: str = "") -> ThesaurusFileError:
        """`place` is a line, a row or an element."""
        return ThesaurusFileError(f"{self.name}{', ' + place if place else ''}: {message}")


@dataclass(frozen=True)
class Reader:
    name: str
    recognizes: Callable[[Source], bool]
    """Goes by the content: file names mislead."""
    read: Callable[[Source], Iterable[ox.Quad]]
    """Gives SKOS statements, or raises `source.error(...)`."""

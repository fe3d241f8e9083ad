"""The thesauri that check, diff and align work on: files, which the command reads itself, or stored versions."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from usefor import Thesaurus
from usefor._formats.reading import read_source
from usefor._formats.source import Source
from usefor._formats.unpacking import unpack
from usefor_proto.v1.browse_pb2 import ListThesauriRequest
from usefor_proto.v1.catalog_pb2 import ExportThesaurusRequest, ImportThesaurusRequest
from usefor_server.cli.backend import Backend
from usefor_server.cli.inputs import display_name, upload
from usefor_server.cli.options import meanings_of
from usefor_server.cli.output import warn

_STORED = re.compile(r"([^\W_][\w.-]*)(?:@v?([1-9][0-9]{0,8}))?")
_FILE_SUFFIX = re.compile(r"\.[a-z][a-z3]{1,6}$", re.IGNORECASE)


@dataclass(frozen=True)
class Stored:
    name: str
    version: int = 0


Operand = Stored | str
"""A string is a path, a URL, or - for standard input."""


def operand(argument: str) -> Operand:
    """A file, if there is one by that name or the name looks like a file's; else NAME or NAME@VERSION."""
    is_file = not _STORED.fullmatch(argument) or _FILE_SUFFIX.search(argument) or Path(argument[:255]).is_file()
    return argument if is_file else stored(argument)


def stored(argument: str) -> Stored:
    found = _STORED.fullmatch(argument)
    return Stored(found[1], int(found[2] or 0)) if found else Stored(argument)


@dataclass(frozen=True)
class Reader:
    backend: Backend
    language: str
    input_format: str
    encoding: str
    base: str
    columns: list[str] | None
    sheet: str

    def read(self, wanted: Operand) -> Thesaurus:
        if isinstance(wanted, Stored):
            request = ExportThesaurusRequest(thesaurus=wanted.name, version=wanted.version, format="nquads")
            content = b"".join(piece.content for piece in self.backend.call("ExportThesaurus", request))
            return read_source(Source(content, wanted.name, self.language), "nquads")
        limit, first = self.backend.settings().max_file_bytes, ImportThesaurusRequest()
        content = unpack(b"".join(piece.content for piece in upload(wanted, first, limit)), first.file_name, limit)
        columns = meanings_of(self.columns)
        source = Source(content, first.file_name, self.language, self.base, self.encoding, columns, self.sheet)
        thesaurus = read_source(source, self.input_format)
        for remark in source.remarks[1:]:
            warn(f"{source.name}: {remark}")
        return thesaurus

    def read_both(self, one: Operand, other: Operand) -> tuple[Thesaurus, Thesaurus]:
        """A file that goes with a stored thesaurus of one language is taken to be in that language."""
        reader, names = self, {wanted.name for wanted in (one, other) if isinstance(wanted, Stored)}
        if names and not self.language:
            for known in self.backend.call("ListThesauri", ListThesauriRequest()).thesauri:
                if known.name in names and len(known.label_counts) == 1:
                    reader = replace(self, language=next(iter(known.label_counts)))
        return reader._read_with_warnings(one), reader._read_with_warnings(other)

    def _read_with_warnings(self, wanted: Operand) -> Thesaurus:
        """A row that the reader skipped would otherwise look like a concept that was removed."""
        thesaurus = self.read(wanted)
        if isinstance(wanted, str) and (found := thesaurus.warnings):
            warn(
                f"{display_name(wanted)}: `usefor check` lists {len(found):,} warning(s). The first: {found[0].message}"
            )
        return thesaurus

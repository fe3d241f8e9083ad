"""From a file to a thesaurus."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import IO

from usefor._errors import InvalidInputError, ThesaurusFileError
from usefor._formats.other_vocabularies import skos_for
from usefor._formats.registry import reader_for
from usefor._formats.source import Source
from usefor._formats.unpacking import MAX_FILE_BYTES, read_bounded, too_large, unpack
from usefor._model import language_tags
from usefor._model.building import build_thesaurus
from usefor._model.statements import LineWriter, Statements, is_absolute_iri
from usefor._model.thesaurus import Thesaurus
from usefor._packing import bulk_allocation


def read_thesaurus(
    file: str | os.PathLike[str] | IO[bytes],
    *,
    language: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    base: str | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Thesaurus:
    """Read a thesaurus from a path or a binary file, compressed or not.

    The format and the encoding are told from the content unless given. `language` is that of labels that state
    none. `base` resolves relative IRIs and starts the URIs of terms that have none. `columns` and `sheet` settle
    what a table leaves open.
    """
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else "the file"
    content = unpack(read_file(file, name), name, MAX_FILE_BYTES)
    source = Source(content, name, language or "", base or "", encoding or "", columns or {}, sheet or "")
    return read_source(source, format or "")


def read_file(file: str | os.PathLike[str] | IO[bytes], name: str, limit: int = MAX_FILE_BYTES) -> bytes:
    if not isinstance(file, str | os.PathLike):
        return read_bounded(file, name, limit)
    try:
        if Path(file).stat().st_size > limit:
            raise too_large(name, limit)
        with Path(file).open("rb") as opened:
            return read_bounded(opened, name, limit)
    except OSError as error:
        raise ThesaurusFileError(f"Cannot read {name}: {error.strerror}.") from None


@bulk_allocation()
def read_source(source: Source, format_name: str = "") -> Thesaurus:
    source.language = language_tags.checked(source.language)
    if source.base and not is_absolute_iri(source.base):
        raise InvalidInputError(f"The base {source.base[:200]!r} is not an absolute IRI, such as https://example.org/.")
    reader = reader_for(source, format_name)
    writer = LineWriter()
    lines = [writer.line(quad) for quad in reader.read(source)]
    lines += [writer.line(quad) for quad in skos_for(source, lines)]
    if source.guessed_encoding:
        source.remarks.insert(0, f"Encoding: {source.guessed_encoding} (guessed)")
    source.remarks.insert(0, f"Format: {reader.name}")
    count, statements = len(lines), Statements.of(lines, source.prefixes)
    del lines
    thesaurus = build_thesaurus(statements, source.language, [*source.warnings, *writer.warnings])
    if not thesaurus.concepts:
        raise source.error(
            f"read as {reader.name}, it has {count:,} statements but no concepts: nothing in it is a skos:Concept "
            "or has a skos:prefLabel. Check that this is the thesaurus, and that its SKOS namespace is spelled right."
        )
    source.spelling.keep_with(thesaurus)
    return thesaurus

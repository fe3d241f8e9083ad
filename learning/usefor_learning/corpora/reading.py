"""Tells the format of a corpus from its content. A folder travels as a ZIP file."""

import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import PurePosixPath
from typing import IO

from usefor import InvalidInputError, LimitError
from usefor._formats.decoding import decode_text
from usefor._formats.unpacking import DAMAGE
from usefor._lines import MAX_LINE_CHARACTERS, Line, read_lines
from usefor_learning.corpora.brat import read_brat
from usefor_learning.corpora.faults import Fault, Item
from usefor_learning.corpora.json_documents import read_json, read_json_lines
from usefor_learning.corpora.pubtator import PASSAGE, read_pubtator
from usefor_learning.corpora.short_texts import delimiter_of, read_csv, read_tsv
from usefor_learning.corpus import Document

Reader = Callable[[Iterable[Line], str], Iterator[Item]]

_READERS: tuple[tuple[Callable[[str], object], Reader], ...] = (
    (re.compile(r'\s*\{\s*"').match, read_json_lines),
    (PASSAGE.match, read_pubtator),
    (delimiter_of, read_csv),
    (re.compile(r"[^\t\0]*\t[^\0]*$").match, read_tsv),
)
_FORMATS = (
    "A corpus is JSON Lines, a TSV file of text and URIs, a CSV file with the columns text and subject_uris, PubTator, "
    "or a folder of .json files or of .txt files with .tsv, .key or .ann files beside them"
)
_LINES_TO_TELL_BY = 20
_NEXT_OBJECT = re.compile(r"\}[ \t\r]*\n\s*\{")
_SUBJECT_SUFFIXES = (".tsv", ".key")
_COMPANION_SUFFIXES = (*_SUBJECT_SUFFIXES, ".ann")
_CORPUS_FILE = re.compile(r"\.(jsonl|ndjson|tsv|csv|pubtator)$|\.(gz|bz2|xz|zst)$", re.IGNORECASE)


def belongs_to_corpus(path: str) -> bool:
    """Whether a file in a folder is worth reading. Folders also hold PDFs, settings and the system's own files."""
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(path).parts)
    return not is_hidden and bool(path.lower().endswith((".txt", ".json", ".key", ".ann")) or _CORPUS_FILE.search(path))


def read_corpus(file: IO[bytes], name: str) -> Iterator[Item]:
    """`file` can seek."""
    is_zip = file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    file.seek(0)
    if not is_zip:
        yield from _read_file(file, name)
        return
    try:
        with zipfile.ZipFile(file) as archive:
            yield from _read_folder(archive, name)
    except DAMAGE as error:
        raise InvalidInputError(f"{name} is a damaged or incomplete archive ({error}).") from None


def _read_file(file: IO[bytes], name: str, is_plain_text: bool = False) -> Iterator[Item]:
    """A .txt file in a folder is a corpus only if it is PubTator; any prose with a tab in it would pass for TSV."""
    lines = _whole(read_lines(file, name), name)
    head = list(islice(lines, _LINES_TO_TELL_BY))
    if head and "\0ustar" in head[0].text[:300]:
        raise InvalidInputError(f"{name} is a tar archive. Unpack it and give the folder.")
    readers = [(PASSAGE.match, read_pubtator)] if is_plain_text else _READERS
    if reader := next((reader for fits, reader in readers if any(fits(line.text) for line in head)), None):
        yield from reader(chain(head, lines), name)
    elif not is_plain_text and any(line.text.strip() for line in head):
        yield Fault(name, 0, f"its format is not known. {_FORMATS}")


def _whole(lines: Iterable[Line], name: str) -> Iterator[Line]:
    for line in lines:
        if line.problem:
            raise LimitError(f"{name}, line {line.number}: {line.problem}.")
        yield line


def _read_folder(archive: zipfile.ZipFile, name: str) -> Iterator[Item]:
    if "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist():
        raise InvalidInputError(f"{name} is an office document. Save it as CSV with the columns text and subject_uris.")
    paths = sorted(filter(belongs_to_corpus, archive.namelist()))
    by_parts = {_parts(path): path for path in paths}
    for path in paths:
        stem, suffix = _parts(path)
        companions = {s: by_parts[stem, s] for s in _COMPANION_SUFFIXES if (stem, s) in by_parts}
        if suffix == ".txt" and companions:
            yield from _read_text(archive, path, companions)
        elif suffix == ".json":
            yield from _read_json_file(_text_of(archive, path), path)
        elif suffix in _COMPANION_SUFFIXES and (stem, ".txt") in by_parts:
            continue
        elif suffix in (".key", ".ann"):
            yield Fault(path, 0, "there is no .txt file of the same name")
        else:
            with archive.open(path) as file:
                items = _read_file(file, path, is_plain_text=suffix == ".txt")
                # A text with nothing beside it is counted, as a document that nobody indexed.
                yield from chain([next(items, Document(path, ""))], items)


def _read_json_file(content: str, path: str) -> Iterator[Item]:
    """Annif has a document in each, but JSON Lines are often named so too."""
    if _NEXT_OBJECT.search(content):
        yield from read_json_lines((Line(number, text) for number, text in enumerate(content.split("\n"), 1)), path)
    else:
        yield read_json(content, path)


def _parts(path: str) -> tuple[str, str]:
    stem, dot, suffix = path.rpartition(".")
    return stem, dot + suffix.lower()


def _read_text(archive: zipfile.ZipFile, path: str, companions: dict[str, str]) -> Iterator[Item]:
    text, document_id = _text_of(archive, path), _parts(path)[0]
    listing = next((_text_of(archive, companions[s]) for s in _SUBJECT_SUFFIXES if s in companions), "")
    subjects = tuple(line.strip().split("\t")[0].strip('" ') for line in listing.splitlines() if line.strip())
    if ".ann" not in companions:
        yield Document(document_id, text, subjects)
        return
    for item in read_brat(text, _text_of(archive, companions[".ann"]), document_id, companions[".ann"]):
        yield item if isinstance(item, Fault) else Document(document_id, item.text, subjects, item.mentions)


def _text_of(archive: zipfile.ZipFile, path: str) -> str:
    with archive.open(path) as file:
        content = file.read(MAX_LINE_CHARACTERS + 1)
    if len(content) > MAX_LINE_CHARACTERS:
        raise LimitError(f"{path} is larger than the limit of {MAX_LINE_CHARACTERS:,} bytes for one document.")
    try:
        return decode_text(content, path)[0]
    except InvalidInputError:
        return content.decode(errors="replace")  # Text taken from a PDF often has a stray byte.

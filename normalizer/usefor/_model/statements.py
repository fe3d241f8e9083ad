"""The RDF of a thesaurus, whole: the source from which everything else is derived."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any
from urllib.parse import quote

import pyoxigraph as ox
import zstandard

from usefor._model.values import ReadWarning

_NOT_IN_IRI = r'\x00-\x20<>"{}|^`\\'
_IRI = rf"<[^{_NOT_IN_IRI}]*>"
_TO_ESCAPE = re.compile(f"[{_NOT_IN_IRI}]")
_TAG = r"[a-z]+(?:-[a-z0-9]+)*"
_NEEDS_NO_REPAIR = re.compile(rf'{_IRI} {_IRI} (?:{_IRI}|".*"(?:@{_TAG}|\^\^{_IRI})?)(?: {_IRI})?')


@dataclass(frozen=True)
class Statements:
    """Sorted, distinct N-Quads lines, so that the same statements always give the same bytes."""

    compressed: bytes | memoryview
    digest: str
    prefixes: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, lines: Iterable[bytes], prefixes: Mapping[str, str]) -> "Statements":
        """From lines as `LineWriter` writes them."""
        # A file's lines come in long sorted runs, which a set would scatter before the sort could use them.
        return cls._of_nquads(b"".join(line for line, _ in groupby(sorted(lines))), prefixes)

    @classmethod
    def _of_nquads(cls, nquads: bytes, prefixes: Mapping[str, str]) -> "Statements":
        return cls(zstandard.compress(nquads, 1), hashlib.sha256(nquads).hexdigest(), dict(prefixes))

    def nquads(self) -> bytes:
        return zstandard.decompress(self.compressed)

    def __iter__(self) -> Iterator[ox.Quad]:
        return parse_lines(self.nquads())

    def about(self, *subjects: str) -> list[ox.Quad]:
        """The statements of some subjects: IRIs, or blank nodes as `_:name`."""
        nquads = self._kept_nquads
        found = []
        for subject in subjects:
            start = (f"{subject} " if subject.startswith("_:") else f"<{subject}> ").encode()
            found.append(nquads[_line_at(nquads, start) : _line_at(nquads, start + b"\xff")])
        return list(parse_lines(b"".join(found)))

    def pointing_at(self, iri: str) -> list[ox.Quad]:
        """The statements whose object is `iri`."""
        return [quad for quad in self._holding(f"> <{iri}> ") if str(quad.object) == f"<{iri}>"]

    def mentioning(self, *iris: str) -> list[ox.Quad]:
        """The statements that have one of `iris` as their property or object."""
        return [quad for iri in iris for quad in self._holding(f" <{iri}> ")]

    def saying(self, name: str, text: str) -> list[ox.Quad]:
        """The statements of a property whose literal is `text`, in any language or datatype."""
        return self._holding(f" <{name}> {ox.Literal(text)}")

    def _holding(self, fragment: str) -> list[ox.Quad]:
        nquads, wanted, lines = self._kept_nquads, fragment.encode(), []
        end = 0
        while (at := nquads.find(wanted, end)) >= 0:
            end = nquads.index(b"\n", at) + 1
            lines.append(nquads[nquads.rfind(b"\n", 0, at) + 1 : end])
        return list(parse_lines(b"".join(lines)))

    def changed(self, removed: Iterable[ox.Quad], added: Iterable[ox.Quad]) -> "Statements":
        nquads = self._kept_nquads
        wanted = dict.fromkeys(map(line_of, removed), False) | dict.fromkeys(map(line_of, added), True)
        pieces: list[bytes | memoryview] = []
        done = 0
        for line, is_wanted in sorted(wanted.items()):
            at = _line_at(nquads, line)
            pieces += [memoryview(nquads)[done:at], line if is_wanted else b""]
            done = at + len(line) if nquads.startswith(line, at) else at
        return self._of_nquads(b"".join([*pieces, memoryview(nquads)[done:]]), self.prefixes)

    @cached_property
    def _kept_nquads(self) -> bytes:
        """Only a thesaurus that is being edited pays for this copy."""
        return self.nquads()


def parse_lines(nquads: bytes) -> Iterator[ox.Quad]:
    return ox.parse(nquads, ox.RdfFormat.N_QUADS, lenient=True)


def line_of(quad: ox.Quad) -> bytes:
    return f"{quad} .\n".encode()


def _line_at(nquads: bytes, line: bytes) -> int:
    """Where `line` is or would be, by binary search."""
    low, high = 0, len(nquads)
    while low < high:
        start = nquads.rfind(b"\n", 0, (low + high) // 2) + 1
        end = nquads.index(b"\n", start) + 1
        low, high = (end, high) if nquads[start:end] < line else (low, start)
    return low


class LineWriter:
    """Writes a parser's statements as valid N-Quads: blank nodes get stable names, sloppy terms are mended."""

    def __init__(self) -> None:
        self._blank_nodes: dict[str, ox.BlankNode] = {}
        self.warnings: set[ReadWarning] = set()

    def line(self, quad: ox.Quad) -> bytes:
        text = str(quad)
        if _NEEDS_NO_REPAIR.fullmatch(text):
            return f"{text} .\n".encode()
        return line_of(ox.Quad(*map(self._mended, quad)))

    def _mended(self, term: Any) -> Any:
        match term:
            case ox.BlankNode():
                return self._blank_nodes.setdefault(term.value, ox.BlankNode(f"b{len(self._blank_nodes)}"))
            case ox.NamedNode() if not re.fullmatch(_IRI, str(term)):
                self.warnings.add(ReadWarning("invalid-iri", f'"{term.value}" is not an IRI; it is kept, escaped'))
                return escaped_node(term.value)
            case ox.Literal() if term.language is not None and not re.fullmatch(_TAG, term.language):
                return self._retagged(term.value, term.language)
            case ox.Literal() if not re.fullmatch(_IRI, str(term.datatype)):
                return ox.Literal(term.value, datatype=self._mended(term.datatype))
        return term

    def _retagged(self, text: str, tag: str) -> ox.Literal:
        try:
            return ox.Literal(text, language=tag.strip().replace("_", "-") or None)
        except ValueError:
            self.warnings.add(ReadWarning("invalid-language", f'"{tag}" is not a language tag; it is left out'))
            return ox.Literal(text)


def named_node(iri: str) -> ox.NamedNode:
    """Like `ox.NamedNode`, but takes the imperfect IRIs that real files hold."""
    try:
        return ox.NamedNode(iri)
    except ValueError:
        if not re.fullmatch(_IRI, f"<{iri}>"):
            raise
        return next(parse_lines(f"<a:a> <a:a> <{iri}> .".encode())).object  # type: ignore[return-value]


def escaped_node(text: str) -> ox.NamedNode:
    """With what no IRI may hold, such as a space, percent-encoded."""
    return named_node(_TO_ESCAPE.sub(lambda found: quote(found[0], safe=""), text))


def resource_node(name: str) -> ox.NamedNode | ox.BlankNode:
    """From an IRI, or from `_:name`."""
    return ox.BlankNode(name[2:]) if name.startswith("_:") else named_node(name)


def is_absolute_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True

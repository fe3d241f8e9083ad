"""SKOS in the RDF syntaxes."""

import io
import json
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import pyoxigraph as ox

from usefor._checkpoint import checkpoint
from usefor._formats.safe_xml import checked_xml, elements, root_name
from usefor._formats.source import Reader, Source
from usefor._model.vocabulary import PLACEHOLDER_BASE, RDF

_COMMENTS = re.compile(r"\A(?:\s*+#[^\r\n]*+)*\s*")
_TURTLE_START = re.compile(
    r"""@(prefix|base)\s | (?i:prefix)\s+[\w.-]*:\s*< | (?i:base|graph)\s*<
      | (<[^<>\n]*>|_:\S+|\[\s*\]?)\s*(<[^<>\s]*:[^<>\s]*>\s*[<"'_\[(]|a\s|\{) | \{\s*<""",
    re.VERBOSE,
)
_TERM = r"(?:<[^>]*>|_:\S+)"
_QUAD_LINE = re.compile(rf'^\s*{_TERM}\s+<[^>]*>\s+(?:{_TERM}|".*"\S*)\s+{_TERM}\s*\.\s*$', re.MULTILINE)
_OPENS_A_GRAPH = re.compile(r'^[^"\n]*\{|\}\s*(#.*)?$', re.MULTILINE)
_PARSER_PLACE = re.compile(r"^Parser error [^:]*: | \(line \d+\)$")


def _parse(source: Source, content: bytes, syntax: ox.RdfFormat) -> Iterator[ox.Quad]:
    stream = io.BytesIO(content)
    try:
        parser = ox.parse(stream, syntax, base_iri=source.base or PLACEHOLDER_BASE, lenient=True)
        while batch := list(islice(parser, 10_000)):
            checkpoint("Parsing", stream.tell() / len(content))
            yield from batch
    except SyntaxError as error:
        line = error.lineno or _line_of_failure(content, syntax)
        reason = " ".join(_PARSER_PLACE.sub("", error.msg).split())[:300]
        raise source.error(f"not valid {syntax.name}: {reason}", f"line {line}") from None
    source.prefixes.update(parser.prefixes)
    with suppress(SyntaxError):
        source.spelling.note_document(content, syntax)


def _line_of_failure(content: bytes, syntax: ox.RdfFormat) -> int:
    """The parser does not always say where it stopped; fed a line at a time, it shows it."""

    class LineByLine(io.BytesIO):
        def read(self, size: int | None = -1) -> bytes:
            return self.readline(size)

    stream = LineByLine(content)
    try:
        deque(ox.parse(stream, syntax, base_iri=PLACEHOLDER_BASE, lenient=True), maxlen=0)
    except SyntaxError:
        return content.count(b"\n", 0, stream.tell() - 1) + 1
    return 1


def _is_turtle(source: Source) -> bool:
    return not source.head.startswith(("<?", "<!")) and bool(_TURTLE_START.match(_COMMENTS.sub("", source.head)))


def _read_turtle(source: Source) -> Iterator[ox.Quad]:
    """TriG takes in Turtle and N-Triples; only N-Quads needs a parser of its own."""
    content = source.text.encode()
    if not re.search(r"(?im)^\s*@?(prefix|base)\b", source.head) and _QUAD_LINE.search(source.text):
        return _parse(source, content, ox.RdfFormat.N_QUADS)
    has_graphs = _OPENS_A_GRAPH.search(source.text) if "{" in source.text else None
    return _parse(source, content, ox.RdfFormat.TRIG if has_graphs else ox.RdfFormat.TURTLE)


def _is_rdf_xml(source: Source) -> bool:
    root = root_name(source)
    return root == "RDF" or (root.lower() not in ("", "html") and RDF in source.head and ":about" in source.head)


def _read_rdf_xml(source: Source) -> Iterator[ox.Quad]:
    # The RDF parser overlooks a file that stops short, so a strict XML parser goes first.
    deque(elements(source, "Description", "Concept"), maxlen=0)
    return _parse(source, checked_xml(source), ox.RdfFormat.RDF_XML)


def _is_json_ld(source: Source) -> bool:
    return bool(re.match(r'(\[\s*)?\{\s*["}]|\[\s*\]\s*$', source.head))


def _read_json_ld(source: Source) -> Iterator[ox.Quad]:
    def refuse_remote_contexts(node: dict[str, Any]) -> None:
        context = node.get("@context")
        for address in [*(context if isinstance(context, list) else [context]), node.get("@import")]:
            if isinstance(address, str):
                raise source.error(
                    f"its JSON-LD context is at {address[:200]}, and usefor fetches nothing that a file names. "
                    "Put the context itself in the file."
                )

    try:
        json.loads(source.text, object_hook=refuse_remote_contexts)
    except json.JSONDecodeError as error:
        raise source.error(f"not valid JSON: {error.msg}", f"line {error.lineno}") from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply.") from None
    return _parse(source, source.text.encode(), ox.RdfFormat.JSON_LD)


TURTLE = Reader("turtle", _is_turtle, _read_turtle)
RDF_XML = Reader("rdfxml", _is_rdf_xml, _read_rdf_xml)
JSON_LD = Reader("jsonld", _is_json_ld, _read_json_ld)

"""An indexing agent: reads HTML files, asks the thesaurus agent about each, and prints descriptor frequencies."""

import argparse
import io
import json
import os
import sys
import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import pyoxigraph as ox

from usefor import InvalidInputError, LimitError, NotFoundError, UseforError
from usefor_client import Client
from usefor_client._acl.expressions import Word, frame, parse, write
from usefor_client._acl.messages import (
    ONTOLOGY,
    REQUEST_PROTOCOL,
    RESULT_NAMESPACE,
    SL,
    THESAURUS_AGENT,
    AclMessage,
    Agent,
)
from usefor_client._connection import DEFAULT_ADDRESS
from usefor_client._html_text import visible_text
from usefor_proto.v1.agent_service_pb2 import ConverseRequest

__all__: list[str] = []

_SUFFIXES = (".html", ".htm", ".xhtml")
_COUNTS = f"""
    PREFIX : <{RESULT_NAMESPACE}>
    SELECT ?uri ?label ?count {{ [] :concepts [ :uri ?uri ; :pref_label ?label ; :count ?count ] }}
"""


class _Frequencies:
    def __init__(self) -> None:
        self._labels: dict[str, str] = {}
        self._mentions: Counter[str] = Counter()
        self._documents: Counter[str] = Counter()

    def add(self, rdf_xml: str) -> None:
        graph = ox.Store()
        graph.load(rdf_xml, ox.RdfFormat.RDF_XML, lenient=True)
        for uri, label, count in graph.query(_COUNTS):  # type: ignore[union-attr]
            self._labels.setdefault(uri.value, label.value)
            self._mentions[uri.value] += int(count.value)
            self._documents[uri.value] += 1

    def rows(self) -> list[dict[str, str | int]]:
        return [
            {"uri": uri, "pref_label": label, "count": self._mentions[uri], "documents": self._documents[uri]}
            for uri, label in sorted(self._labels.items(), key=lambda item: (-self._mentions[item[0]], item[1]))
        ]


def _request(thesaurus: str, text: str, language: str) -> AclMessage:
    act = frame("normalize", thesaurus=thesaurus, language=language, text=text)
    content = write([[Word("action"), THESAURUS_AGENT.expression, act]])
    name = uuid.uuid4().hex
    parameters = {"language": SL, "ontology": ONTOLOGY, "protocol": REQUEST_PROTOCOL}
    threading = {"conversation-id": name, "reply-with": name}
    return AclMessage("request", Agent("indexer"), (THESAURUS_AGENT,), (), content, {**parameters, **threading})


def _informed(client: Client, request: AclMessage) -> str:
    """The content of the inform that ends the conversation."""
    *_, last = client.stream("Converse", [ConverseRequest(message=str(request))])
    if last.performative == "inform":
        return str(last.content)
    reason = parse(last.content)[-1][-1]
    # A refusal is about the thesaurus, and would be the same for every file.
    raise (NotFoundError if last.performative == "refuse" else InvalidInputError)(reason)


def _pages(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if path.is_dir():
            found = (file for file in path.rglob("*") if file.name.lower().removesuffix(".gz").endswith(_SUFFIXES))
            yield from sorted(file for file in found if file.is_file())
        else:
            yield path


def _index(client: Client, arguments: argparse.Namespace) -> int:
    if not (pages := list(dict.fromkeys(_pages(arguments.paths)))):
        raise InvalidInputError(f"There are no files there that end in {', '.join(_SUFFIXES)}.")
    frequencies, failures = _Frequencies(), 0
    for page in pages:
        try:
            frequencies.add(_informed(client, _request(arguments.thesaurus, visible_text(page), arguments.lang)))
        except (InvalidInputError, LimitError) as error:
            failures += 1
            print(f"Skipped {page}: {error}", file=sys.stderr)
    if arguments.format == "json":
        print(json.dumps({"concepts": frequencies.rows()}, ensure_ascii=False))
    else:
        print("Mentions  Files  Descriptor")
        for row in frequencies.rows():
            print("{count:8}  {documents:5}  {pref_label}  <{uri}>".format_map(row))
    return min(failures, 1)


def _main() -> int | str:
    parser = argparse.ArgumentParser("python -m usefor_client.indexing_agent", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="HTML files, or folders of them")
    parser.add_argument("--thesaurus", "-t", required=True, metavar="NAME")
    parser.add_argument("--lang", "-l", default="", metavar="L", help="of the pages; detected for each if not given")
    parser.add_argument("--server", default=os.environ.get("USEFOR_SERVER", DEFAULT_ADDRESS), metavar="HOST:PORT")
    parser.add_argument("--tls", action="store_true", help="reach the server over TLS")
    parser.add_argument("--format", "-f", choices=("text", "json"), default="text")
    arguments = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        with Client(arguments.server, token=os.environ.get("USEFOR_TOKEN"), tls=arguments.tls) as client:
            return _index(client, arguments)
    except UseforError as error:
        return f"Error: {error}"
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(_main())

"""usefor diff"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import quality_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.long_lists import Examples, all_pages, say_examples
from usefor_server.cli.operands import Operand, Reader, Stored, operand, stored
from usefor_server.cli.output import progress, say, show, write

_VERSION = re.compile(r"[@v]?([1-9][0-9]{0,8})")

# The heading of each kind, and how a change of that kind is told.
_TELLINGS = {
    pb.CHANGE_KIND_ADDED: ("Added", "{concept}", "{concept}, under {after}"),
    pb.CHANGE_KIND_REMOVED: ("Removed", "{concept}", "{concept}: use {after}"),
    pb.CHANGE_KIND_DEPRECATED: ("Deprecated", "{concept}", "{concept}: use {after}"),
    pb.CHANGE_KIND_REINSTATED: ("No longer deprecated", "{concept}", ""),
    pb.CHANGE_KIND_RENAMED: ("Renamed", "", "{before} -> {after}{language}"),
    pb.CHANGE_KIND_MOVED: ("Moved", "{concept}: {before} -> (top)", "{concept}: {before} -> {after}"),
    pb.CHANGE_KIND_URI: ("New URI", "", "{concept}: {old_uri} -> {uri}"),
}
_OTHER_HEADINGS = {
    pb.CHANGE_KIND_TRANSLATION: "Translations",
    pb.CHANGE_KIND_ENTRY_TERMS: "Entry terms",
    pb.CHANGE_KIND_RELATED: "Related concepts",
    pb.CHANGE_KIND_NOTES: "Notes",
    pb.CHANGE_KIND_NOTATIONS: "Notations",
    pb.CHANGE_KIND_MAPPINGS: "Mappings",
    pb.CHANGE_KIND_GROUPS: "Groups",
}


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


@command("diff", options.KEEP)
def diff(
    backend: Backend,
    old: Annotated[str, typer.Argument(help="A file, or NAME[@VERSION]; with -t, a version.", show_default=False)] = "",
    new: Annotated[str, typer.Argument(help="The same, for the newer one.", show_default=False)] = "",
    thesaurus: options.Thesaurus = "",
    language: Annotated[
        str, typer.Option("--lang", "-l", metavar="L", help="Keep to this language; also of labels that state none.")
    ] = "",
    output_format: Annotated[
        Format, typer.Option("--format", "-f", help="csv is the table of old to new descriptors.")
    ] = Format.TEXT,
    migration: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write that table to a file.")] = None,
    limit: Examples = 10,
    input_format: options.InputFormat = "",
    encoding: options.Encoding = "",
    base: options.Base = "",
    column: options.Columns = None,
    sheet: options.Sheet = "",
) -> None:
    """Show what changed between two files or versions. With -t alone, the last two versions."""
    request = pb.DiffVersionsRequest(language=language, migration=bool(migration) or output_format is Format.CSV)
    reader = Reader(backend, language, input_format, encoding, base, column, sheet)
    with progress("Comparing"):
        answer = _compared(reader, *_operands(thesaurus, old, new), request)
    table, answer.migration_csv = answer.migration_csv.encode(), ""
    if migration:
        write(table, migration)
    if output_format is Format.CSV:
        write(table)
    else:
        show(answer, options.Format(output_format), partial(_report, limit=limit))


def _operands(thesaurus: str, *arguments: str) -> tuple[Operand | None, Operand]:
    """The older is None for the version before the newer."""
    named = stored(thesaurus)

    def read(argument: str) -> Operand:
        version = _VERSION.fullmatch(argument)
        return Stored(named.name, int(version[1])) if thesaurus and version else operand(argument)

    match [read(argument) for argument in arguments if argument]:
        case [old, new]:
            return old, new
        case [Stored() as old] if thesaurus:
            return old, named
        case [file] if thesaurus:
            return named, file
        case [] if thesaurus:
            return None, named
        case [Stored() as new]:
            return None, new
    raise InvalidInputError("Name two things to compare: `usefor diff OLD NEW` or `usefor diff -t NAME [OLD [NEW]]`.")


def _compared(
    reader: Reader, old: Operand | None, new: Operand, request: pb.DiffVersionsRequest
) -> pb.DiffVersionsResponse:
    from usefor._diff.changes import compare
    from usefor_server.services.diff import diff_response

    if isinstance(new, Stored) and not isinstance(old, str):
        request.thesaurus, request.new_version = new.name, new.version
        request.old_thesaurus, request.old_version = (old.name, old.version) if old else ("", 0)
        ask: Callable[..., pb.DiffVersionsResponse] = partial(reader.backend.call, "DiffVersions")
    else:
        difference = compare(*reader.read_both(old or new, new), request.language)
        ask = partial(diff_response, difference)
    return all_pages(ask, request, "changes", "migration")


def _report(answer: pb.DiffVersionsResponse, limit: int) -> None:
    changes = defaultdict(list)
    for change in answer.changes:
        changes[change.kind].append(change)
    if answer.new_version:
        say(f"From version {answer.old_version} to version {answer.new_version}.\n")
    headings = _OTHER_HEADINGS | {kind: heading for kind, (heading, *_) in _TELLINGS.items()}
    for count in answer.counts:
        of_concepts = f", in {count.concept_count:,} concept(s)" if count.concept_count != count.count else ""
        say(f"{headings[count.kind]} ({count.count:,}{of_concepts})", "bold")
        say_examples(changes[count.kind], _line, limit)
        say()
    if not answer.counts:
        say("No differences." if answer.identical else "No concept changed; other statements did, such as metadata.")


def _line(change: pb.ConceptChange) -> str:
    language = f" [{change.language}]" if change.language else ""
    if change.kind not in _TELLINGS:
        signed = [*(f"-{x.label}" for x in change.before), *(f"+{x.label}" for x in change.after)]
        return " ".join(f"{change.concept.label}{language}: {'; '.join(signed)}".split())
    _, bare, full = _TELLINGS[change.kind]
    return (full if change.after else bare).format(
        concept=change.concept.label,
        language=language,
        before=_labels(change.before) or "(top)",
        after=_labels(change.after),
        old_uri=next((x.uri for x in change.before), ""),
        uri=change.concept.uri,
    )


def _labels(names: Iterable[pb.Named]) -> str:
    return "; ".join(name.label for name in names)

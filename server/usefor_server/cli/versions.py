"""usefor export, versions and remove"""

import sys
from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor._export import WRITERS
from usefor_proto.v1 import catalog_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command, group
from usefor_server.cli.output import confirm_deletion, format_of, say, show, table, write

group("versions", "List the versions of a thesaurus, or restore one.", options.KEEP)

# Of two formats with one suffix, the first.
_FORMATS_BY_SUFFIX = {writer.suffix: writer.name for writer in reversed(WRITERS)}


@command("export", options.KEEP)
def export(
    backend: Backend,
    thesaurus: options.Thesaurus,
    file_format: Annotated[
        str, typer.Option("--format", "-f", help=f"{', '.join(w.name for w in WRITERS)}. Else as --output ends.")
    ] = "",
    output: options.Output = None,
    version: Annotated[int, typer.Option(min=0, max=2**31, help="An earlier version.", show_default=False)] = 0,
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="The language to lead with.")] = "",
    inverses: Annotated[bool, typer.Option("--inverses", help="State each link both ways.")] = False,
    uneskos: Annotated[bool, typer.Option("--uneskos", help="Add the UNESKOS properties.")] = False,
) -> None:
    """Write a thesaurus as a file."""
    request = pb.ExportThesaurusRequest(
        thesaurus=thesaurus,
        version=version,
        format=file_format or format_of(output, _FORMATS_BY_SUFFIX) or "turtle",
        language=language,
        inverses=inverses,
        uneskos=uneskos,
    )
    if request.format == "xlsx" and not output and sys.stdout.isatty():
        raise InvalidInputError("A workbook cannot be shown in a terminal. Add --output FILE.")
    write((piece.content for piece in backend.call("ExportThesaurus", request)), output)


@command("versions list")
def list_versions(
    backend: Backend, thesaurus: options.Thesaurus, output_format: options.OutputFormat = options.Format.TEXT
) -> None:
    """List the versions, newest first."""

    def report(answer: pb.ListVersionsResponse) -> None:
        rows = [(v.version, v.create_time, v.concept_count, v.author, v.reason) for v in answer.versions]
        table(["Version", "Made", "Concepts", "By", "Why"], rows)

    show(backend.call("ListVersions", pb.ListVersionsRequest(thesaurus=thesaurus)), output_format, report)


@command("versions restore")
def restore_version(
    backend: Backend,
    version: Annotated[int, typer.Argument(min=1, max=2**31, help="Its number in `usefor versions list`.")],
    thesaurus: options.Thesaurus,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Put an earlier version back in service, as a new one."""
    answer = backend.call("RestoreVersion", pb.RestoreVersionRequest(thesaurus=thesaurus, version=version))
    show(answer, output_format, lambda a: say(f"Version {version} is back in service as {a.thesaurus.version}."))


@command("remove", options.KEEP)
def remove(
    backend: Backend,
    thesaurus: options.Thesaurus,
    yes: options.Yes = False,
) -> None:
    """Delete a thesaurus with all its versions, models, logs and proposals."""
    count = len(backend.call("ListVersions", pb.ListVersionsRequest(thesaurus=thesaurus)).versions)
    confirm_deletion(f"{thesaurus} and its {count} version(s)", yes)
    backend.call("RemoveThesaurus", pb.RemoveThesaurusRequest(thesaurus=thesaurus))
    say(f"{thesaurus} was removed.")

"""usefor logs"""

from typing import Annotated

import typer

from usefor_proto.v1 import learning_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command, group
from usefor_server.cli.inputs import upload
from usefor_server.cli.output import confirm_deletion, progress, say, show, warn

group("logs", "Bring in what people searched for.", options.IMPROVE)

_BAD_LINES_SHOWN = 10


@command("logs import")
def import_log(
    backend: Backend,
    location: Annotated[str, typer.Argument(metavar="FILE", help="Compressed or not; - is standard input.")],
    thesaurus: options.Thesaurus,
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Of queries that state none.")] = "",
    input_format: Annotated[str, typer.Option(help="jsonl, csv, ubi, solr or access. Told from the content.")] = "",
    parameter: Annotated[str, typer.Option(metavar="NAME", help="The one that holds the query in a request.")] = "",
    column: options.Columns = None,
    time_format: Annotated[str, typer.Option(help="Such as '%d/%m/%Y %H:%M'.")] = "",
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Read a search log. What was imported before is not counted again."""
    request = pb.ImportLogRequest(
        thesaurus=thesaurus,
        language=language,
        format=input_format,
        parameter=parameter,
        columns=options.meanings_of(column),
        time_format=time_format,
    )
    with progress("Reading"):
        answer = backend.call("ImportLog", upload(location, request, backend.settings().max_file_bytes))
    show(answer, output_format, _report_import)
    if answer.bad_line_count:
        warn(f"Bad lines left out: {answer.bad_line_count:,}")
        for line in answer.bad_lines[:_BAD_LINES_SHOWN]:
            warn(f"  line {line.number}: {line.message}")
        if answer.bad_line_count > _BAD_LINES_SHOWN:
            warn(f"  and {answer.bad_line_count - _BAD_LINES_SHOWN:,} more; --format json names the first 100")


def _report_import(answer: pb.ImportLogResponse) -> None:
    say(f"Events read as {answer.format}: {answer.event_count:,}", "bold")
    for remark in answer.remarks:
        say(f"  {remark}")
    say(f"  New: {answer.added_count:,}")
    counts = {
        "Known already, or about a known search": answer.event_count - answer.added_count,
        "New clicks joined to their searches": answer.joined_click_count,
        "Lines that tell of no search": answer.skipped_line_count,
    }
    for name, count in counts.items():
        if count:
            say(f"  {name}: {count:,}")


@command("logs clear")
def clear_log(
    backend: Backend,
    thesaurus: options.Thesaurus,
    yes: options.Yes = False,
) -> None:
    """Delete a thesaurus's whole search log."""
    confirm_deletion(f"the log of {thesaurus}", yes)
    say(f"Events deleted: {backend.call('ClearLog', pb.ClearLogRequest(thesaurus=thesaurus)).removed_count:,}")

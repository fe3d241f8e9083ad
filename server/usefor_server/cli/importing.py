"""usefor import"""

from typing import Annotated

import typer

from usefor_proto.v1.catalog_pb2 import ImportThesaurusRequest, ImportThesaurusResponse
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.inputs import is_url, upload
from usefor_server.cli.output import progress, say, show, warn

_EXAMPLES_OF_A_WARNING = 5


@command("import", options.KEEP)
def import_(
    backend: Backend,
    location: Annotated[str, typer.Argument(metavar="FILE|URL", help="Compressed or not; - is standard input.")],
    name: Annotated[
        str, typer.Option("--name", "-t", metavar="NAME", help="A name that is in use gets a new version.")
    ],
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Of labels that state none.")] = "",
    input_format: options.InputFormat = "",
    encoding: options.Encoding = "",
    base: options.Base = "",
    column: options.Columns = None,
    sheet: options.Sheet = "",
    private: options.Private = False,
    discard_local_changes: Annotated[
        bool, typer.Option("--discard-local-changes", help="Do not carry accepted changes over to this edition.")
    ] = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Read a thesaurus file, and put it in service as a new version."""
    request = ImportThesaurusRequest(
        thesaurus=name,
        language=language,
        format=input_format,
        encoding=encoding,
        base=base,
        columns=options.meanings_of(column),
        sheet=sheet,
        private=private,
        discard_local_changes=discard_local_changes,
    )
    with progress("Downloading" if is_url(location) else "Reading"):
        answer = backend.call("ImportThesaurus", upload(location, request, backend.settings().max_file_bytes))
    show(answer, output_format, _report)


def say_local_changes(answer: ImportThesaurusResponse) -> None:
    if answer.carried_over:
        say(f"  Local changes carried over: {answer.carried_over:,}")
    for lapsed in answer.lapsed:
        say(f"  Not carried over, proposal {lapsed.proposal_id} ({lapsed.summary}): {lapsed.reason}")


def _report(answer: ImportThesaurusResponse) -> None:
    thesaurus = answer.thesaurus
    outcome = "is unchanged, at" if answer.unchanged else "was imported as"
    say(f"{thesaurus.name} {outcome} version {thesaurus.version}.", "bold")
    for remark in answer.remarks:
        say(f"  {remark}")
    deprecated = f" ({thesaurus.deprecated_count:,} deprecated)" if thesaurus.deprecated_count else ""
    say(f"  Concepts: {thesaurus.concept_count:,}{deprecated}")
    if thesaurus.group_count:
        say(f"  Groups: {thesaurus.group_count:,}")
    counts = sorted(thesaurus.label_counts.items())
    say("  Labels: " + ", ".join(f"{language or 'no language'} {count:,}" for language, count in counts))
    say_local_changes(answer)
    for warnings in answer.warnings:
        warn(f"Warning, {warnings.kind} ({warnings.count:,}):")
        for message in warnings.messages[:_EXAMPLES_OF_A_WARNING]:
            warn(f"  {message}")
        if warnings.count > _EXAMPLES_OF_A_WARNING:
            warn(f"  and {warnings.count - _EXAMPLES_OF_A_WARNING:,} more; --format json lists them")

"""usefor records: check, normalize and map"""

from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import profile_service_pb2 as pb
from usefor_proto.v1.quality_pb2 import SEVERITY_ERROR, Severity
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.check import FailOn
from usefor_server.cli.commands import command
from usefor_server.cli.inputs import opened
from usefor_server.cli.long_lists import all_pages
from usefor_server.cli.output import format_of, progress, say, show, table, warn, write
from usefor_server.repositories.profiles import MAX_TABLE_BYTES
from usefor_server.services.paging import MAX_PAGE_SIZE

_PANEL = "Follow a metadata profile"
_Profile = Annotated[str, typer.Option(metavar="NAME", help="The guidelines to follow.")]
_Mapping = Annotated[
    str, typer.Option(metavar="FILE", help="A table of local values and what they stand for. Else the stored one.")
]

_CHANGES_SHOWN = 15
_FORMATS_BY_SUFFIX = {".xml": "oai", ".csv": "csv", ".ttl": "turtle", ".rdf": "rdfxml", ".owl": "owl"}


@command("records check", _PANEL)
def check(
    backend: Backend,
    repository: options.Repository,
    identifier: Annotated[str, typer.Argument(help="One record. Else all of them.")] = "",
    profile: _Profile = "snrd",
    mapping: _Mapping = "",
    rule: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="List the findings of this rule only. Repeatable.")
    ] = None,
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Of the remedies: en, es or ca.")] = "",
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="How many findings to list as text; 0 for all.")] = 10,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the whole report as CSV.")] = None,
    fail_on: Annotated[FailOn, typer.Option(help="The mildest finding that gives exit status 1.")] = FailOn.NEVER,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Check the records against a profile, such as Argentina's SNRD guidelines. Nothing is changed."""
    common: dict[str, Any] = {"repository": repository, "profile": profile, "mapping_table": _table(mapping)}
    request = pb.CheckRecordsRequest(**common, language=language, rules=rule, identifier=identifier)
    request.page_size = min(limit, MAX_PAGE_SIZE)
    with progress("Checking"):
        ask = partial(backend.call, "CheckRecords")
        is_first_page_enough = output_format is options.Format.TEXT and 0 < limit <= MAX_PAGE_SIZE
        answer = ask(request) if is_first_page_enough else all_pages(ask, request, "findings")
        if csv:
            export = pb.ExportNormalizedRecordsRequest(**common, language=language, format="report")
            write((piece.content for piece in backend.call("ExportNormalizedRecords", export)), csv)
    show(answer, output_format, partial(_report, wanted=rule or [], limit=limit))
    if fail_on is not FailOn.NEVER:
        mildest = Severity.Value(f"SEVERITY_{fail_on.name}")
        if any(broken.severity >= mildest for broken in _broken(answer, rule or [])):
            raise typer.Exit(1)


@command("records normalize", _PANEL)
def normalize(
    backend: Backend,
    repository: options.Repository,
    profile: _Profile = "snrd",
    mapping: _Mapping = "",
    output_format: Annotated[
        str, typer.Option("--format", "-f", help="oai, csv, turtle, rdfxml, or owl. Else by --output, or oai.")
    ] = "",
    output: options.Output = None,
) -> None:
    """Write the records with their values as a profile wants them. The stored ones stay as they are."""
    request = pb.ExportNormalizedRecordsRequest(
        repository=repository,
        profile=profile,
        mapping_table=_table(mapping),
        format=output_format or format_of(output, _FORMATS_BY_SUFFIX),
    )
    write((piece.content for piece in backend.call("ExportNormalizedRecords", request)), output)


@command("records map", _PANEL)
def map_(
    backend: Backend,
    repository: options.Repository,
    file: Annotated[str, typer.Argument(help="CSV or a spreadsheet. Without it, the stored table is shown.")] = "",
    profile: _Profile = "snrd",
    clear: Annotated[bool, typer.Option("--clear", help="Forget the stored table.")] = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Keep a table of what local values stand for, such as TAZ-PFC,trabajo final de grado."""
    if file and clear:
        raise InvalidInputError("Give a file, which replaces the stored table, or --clear; not both.")
    if file or clear:
        request = pb.SetValueMappingsRequest(repository=repository, profile=profile, mapping_table=_table(file))
        answer = backend.call("SetValueMappings", request)
    else:
        answer = backend.call("GetValueMappings", pb.GetValueMappingsRequest(repository=repository, profile=profile))
    rows = [(mapping.element, mapping.value, "\n".join(mapping.targets)) for mapping in answer.mappings]
    show(answer, output_format, lambda _: table(["Element", "Local value", "Stands for"], rows, "It has no table."))


def _table(path: str) -> pb.MappingTable | None:
    """Of one that is too large, enough for it to be refused."""
    if not path:
        return None
    with opened(path) as file:
        name = path.encode(errors="replace").decode()
        return pb.MappingTable(content=file.read(MAX_TABLE_BYTES + 1), file_name=name)


def _broken(answer: pb.CheckRecordsResponse, wanted: list[str]) -> list[pb.ProfileRule]:
    broken = (rule for rule in answer.rules if rule.record_count and (not wanted or rule.rule in wanted))
    return sorted(broken, key=lambda rule: -rule.severity)


def _report(answer: pb.CheckRecordsResponse, wanted: list[str], limit: int) -> None:
    say(
        f"{answer.profile_title}: {answer.conforming_count:,} of {answer.record_count:,} records have no errors.",
        "bold",
    )
    for rule in _broken(answer, wanted):
        severity, style = ("Error", "red") if rule.severity == SEVERITY_ERROR else ("Warning", "yellow")
        say(f"\n{severity} in {rule.record_count:,} of them, {rule.rule}: {rule.problem}", style)
        say(f"  {rule.remedy}")
        # A value is worth showing here if it explains a good share of the findings.
        for each in (x for x in rule.values if x.count > 1 and x.count * 200 >= rule.record_count):
            say(f"  {each.count:>7,}  {_short(each.value)}", "dim")
    if answer.changes and not wanted:
        say()
        rows = [(c.element, _short(c.original), "\n".join(c.normalized), c.count) for c in answer.changes]
        table(["Element", "Original", "Normalized", "Records"], rows[:_CHANGES_SHOWN])
    listed = answer.findings[: limit or None]
    for (identifier, title), findings in groupby(listed, lambda finding: (finding.identifier, finding.title)):
        say(f"\n{identifier}  {_short(title)}", "bold")
        for finding in findings:
            readings = f" ({' or '.join(finding.alternatives)}?)" if finding.alternatives else ""
            say(f"  {finding.rule}{finding.value and ': '}{_short(finding.value)}{readings}")
    if answer.next_page_token or len(listed) < len(answer.findings):
        say("\nThere are more. List them with --limit 0, --rule NAME or --csv FILE.", "dim")
    for unused in answer.unused_mappings[:_CHANGES_SHOWN]:
        warn(f"The mapping table has the {unused.element} {unused.value!r}, which no record has.")


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 100 else text[:99] + "…"

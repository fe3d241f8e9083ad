"""usefor check"""

from collections import defaultdict
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from usefor import InvalidInputError, UseforError
from usefor_proto.v1 import quality_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.long_lists import Examples, all_pages, say_examples
from usefor_server.cli.operands import Operand, Reader, Stored, operand, stored
from usefor_server.cli.output import progress, say, show, warn
from usefor_server.json_mapping import short_name

_STYLES = {pb.SEVERITY_ERROR: "bold red", pb.SEVERITY_WARNING: "bold yellow", pb.SEVERITY_INFO: "bold"}
_FAILED, _NOT_CHECKED = 1, 2
_MAX_URIS = 3


class FailOn(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    NEVER = "never"


@command("check", options.KEEP)
def check(
    backend: Backend,
    location: Annotated[str, typer.Argument(metavar="FILE", help="Or NAME[@VERSION].", show_default=False)] = "",
    thesaurus: options.Thesaurus = "",
    language: Annotated[
        str, typer.Option("--lang", "-l", metavar="L", help="Of the descriptors shown, and of labels that state none.")
    ] = "",
    rule: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Keep to this rule. Repeatable.")] = None,
    ignore: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Leave this rule out. Repeatable.")] = None,
    polyhierarchy: Annotated[
        bool, typer.Option("--polyhierarchy", help="Report concepts with several broader ones.")
    ] = False,
    fail_on: Annotated[FailOn, typer.Option(help="The mildest finding that gives exit status 1.")] = FailOn.ERROR,
    limit: Examples = 10,
    output_format: options.OutputFormat = options.Format.TEXT,
    input_format: options.InputFormat = "",
    encoding: options.Encoding = "",
    base: options.Base = "",
    column: options.Columns = None,
    sheet: options.Sheet = "",
) -> None:
    """Find where a thesaurus breaks the rules of SKOS or of good practice."""
    request = pb.CheckThesaurusRequest(
        language=language, rules=_split(rule), ignore=_split(ignore), polyhierarchy=polyhierarchy
    )
    reader = Reader(backend, language, input_format, encoding, base, column, sheet)
    try:
        if bool(location) == bool(thesaurus):
            raise InvalidInputError("Name one thing to check: `usefor check FILE` or `usefor check -t NAME`.")
        with progress("Checking"):
            answer = _checked(reader, stored(thesaurus) if thesaurus else operand(location), request)
    except UseforError as error:
        warn(f"Error: {error}")
        raise typer.Exit(_NOT_CHECKED) from None
    show(answer, output_format, partial(_report, limit=limit))
    if fail_on is not FailOn.NEVER:
        mildest = pb.Severity.Value(f"SEVERITY_{fail_on.name}")
        if any(broken.count and broken.severity >= mildest for broken in answer.rules):
            raise typer.Exit(_FAILED)


def _split(names: list[str] | None) -> list[str]:
    return [name for several in names or [] for name in several.replace(",", " ").split()]


def _checked(reader: Reader, wanted: Operand, request: pb.CheckThesaurusRequest) -> pb.CheckThesaurusResponse:
    from usefor._quality import rules
    from usefor_server.services.check import check_response

    if isinstance(wanted, Stored):
        request.thesaurus, request.version = wanted.name, wanted.version
        ask: Callable[..., pb.CheckThesaurusResponse] = partial(reader.backend.call, "CheckThesaurus")
    else:
        rules.chosen_rules(request.rules, request.ignore)  # A misspelt name is refused before a long read.
        ask = partial(check_response, rules.check(reader.read(wanted), request.language))
    return all_pages(ask, request, "findings")


def _report(answer: pb.CheckThesaurusResponse, limit: int) -> None:
    findings = defaultdict(list)
    for finding in answer.findings:
        findings[finding.rule].append(finding)
    for rule in (rule for rule in answer.rules if rule.count):
        severity = short_name(pb.Severity.DESCRIPTOR, rule.severity)
        say(f"{severity} {rule.rule} ({rule.count:,}): {rule.description}", _STYLES[rule.severity])
        say_examples(findings[rule.rule], _line, limit)
        say(f"  Remedy: {rule.remedy}\n")
    say(f"Errors: {answer.error_count:,}. Warnings: {answer.warning_count:,}. Info: {answer.info_count:,}.")


def _line(finding: pb.Finding) -> str:
    uris = (f"<{concept.uri}>" for concept in finding.concepts[:_MAX_URIS])
    return "  ".join([finding.message, *(uri for uri in uris if uri not in finding.message)])

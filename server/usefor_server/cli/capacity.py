"""usefor capacity"""

import sys
from typing import Annotated

import typer

from usefor_proto.v1 import concepts_pb2
from usefor_proto.v1 import learning_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.output import progress, say, show, table

_ROWS_SHOWN = 40
_PAGE_SIZE = 200
"""Small enough for a message when every label has its series."""
_LABEL_ROLES = {
    concepts_pb2.LABEL_KIND_PREFERRED: "descriptor",
    concepts_pb2.LABEL_KIND_ALTERNATIVE: "entry term for",
    concepts_pb2.LABEL_KIND_HIDDEN: "hidden label of",
}


@command("capacity", options.IMPROVE)
def capacity(
    backend: Backend,
    thesaurus: options.Thesaurus,
    term: Annotated[str, typer.Argument(metavar="[TERM|URI]", help="Show every label of this concept.")] = "",
    language: options.Language = "",
    limit: options.Limit = 0,
    series: Annotated[bool, typer.Option("--series", help="Add each label's use and success over time.")] = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Show how many searchers reach a useful result through each label."""
    request = pb.GetCapacityRequest(thesaurus=thesaurus, language=language, series=series)
    if "://" in term or term.startswith("urn:"):
        request.uri = term
    else:
        request.text = term
    limit = limit or (_ROWS_SHOWN if output_format is options.Format.TEXT else sys.maxsize)
    with progress("Reading the log"):
        answer = _first_labels(backend, request, limit)
    show(answer, output_format, _report)


def _first_labels(backend: Backend, request: pb.GetCapacityRequest, limit: int) -> pb.GetCapacityResponse:
    request.page_size = min(limit, _PAGE_SIZE)
    answer: pb.GetCapacityResponse = backend.call("GetCapacity", request)
    while answer.next_page_token and (missing := limit - len(answer.labels)):
        request.page_size, request.page_token = min(missing, _PAGE_SIZE), answer.next_page_token
        page = backend.call("GetCapacity", request)
        answer.labels.extend(page.labels)
        answer.next_page_token = page.next_page_token
    return answer


def _report(answer: pb.GetCapacityResponse) -> None:
    rows = [
        (x.label.text, x.label.language, _role(x), _searchers(x), _count(x.use.value), *_outcome(x))
        for x in answer.labels
    ]
    table(["Label", "Lang", "Is", "Searchers", "Use", "Success", "Capacity (95% interval)"], rows)
    for label in (label for label in answer.labels if label.series and label.searchers):
        say(f"\n{label.label.text}", "bold")
        periods = [(p.start_time[:10], _count(p.use.value), _share(p.success)) for p in label.series if p.use.value]
        table(["From", "Use", "Success"], periods)
    if answer.next_page_token:
        say("There are more labels: raise --limit to see them.", "dim")
    report_log(answer.log)


def _role(label: pb.LabelCapacity) -> str:
    is_descriptor = label.label.kind == concepts_pb2.LABEL_KIND_PREFERRED
    return _LABEL_ROLES[label.label.kind] + ("" if is_descriptor else f" {label.pref_label}")


def _searchers(label: pb.LabelCapacity) -> str:
    withheld = f" (+{label.withheld_searchers:,.0f} ambiguous)" if label.withheld_searchers else ""
    return f"{label.searchers:,.0f}{withheld}"


def _outcome(label: pb.LabelCapacity) -> tuple[str, str]:
    if not label.searchers:
        return "", ""
    value, low, high = map(_count, (label.capacity.value, label.capacity.low, label.capacity.high))
    return f"{label.success.value:.0%}", f"{value} ({low} to {high})"


def _count(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 or not number else f"{number:.1f}"


def _share(share: pb.IntervalEstimate) -> str:
    return f"{share.value:.0%} ({share.low:.0%} to {share.high:.0%})"


def report_log(log: pb.LogSummary) -> None:
    if log.search_count:
        span, matched = f"from {log.first_time[:10]} to {log.last_time[:10]}", log.matched_count / log.search_count
        say(f"\nSearches {span}: {log.search_count:,.0f}; {matched:.0%} hold a label.", "dim")
    for caveat in log.caveats:
        say(caveat, "yellow")

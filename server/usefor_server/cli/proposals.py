"""usefor proposals and history"""

import sys
from collections.abc import Iterable
from typing import Annotated, Any

import typer

from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.changes_pb2 import Difference
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command, group
from usefor_server.cli.concept_names import uri_of
from usefor_server.cli.long_lists import mention_next_page
from usefor_server.cli.output import say, show, table, warn
from usefor_server.json_mapping import from_dict, short_name

group("proposals", "Review proposed changes, learned or human.", options.IMPROVE)

Ids = Annotated[list[int], typer.Argument(metavar="ID...", min=1, max=2**31, help="From `usefor proposals list`.")]
DespiteConflict = Annotated[bool, typer.Option("--despite-conflict", help="Even if the concept has changed meanwhile.")]
Override = Annotated[bool, typer.Option("--override", help="Decide alone, whatever the policy, as a manager.")]
# An id names its proposal alone, but people who have typed -t for every other command type it here too.
NeedlessThesaurus = Annotated[str, typer.Option("--thesaurus", "-t", hidden=True)]
TEXT = options.Format.TEXT


@command("proposals list")
def list_proposals(
    backend: Backend,
    thesaurus: options.Thesaurus = "",
    status: Annotated[list[str] | None, typer.Option(help="open unless given; all, accepted, rejected...")] = None,
    kind: Annotated[list[str] | None, typer.Option(help="swap, entry-term, misspelling, gap, mapping, edit...")] = None,
    language: options.Language = "",
    assignee: Annotated[str, typer.Option(metavar="USER", help="Only those given to this reviewer.")] = "",
    limit: options.Limit = 1_000,
    page_token: options.PageToken = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """List the proposals that wait for a decision."""

    def report(answer: pb.ListProposalsResponse) -> None:
        rows = [(str(p.id), p.thesaurus, _kind(p), _status(p), p.summary) for p in answer.proposals]
        table(["ID", "Thesaurus", "Kind", "Status", "Change"], rows, "No proposals.")
        mention_next_page(answer.next_page_token)

    request = pb.ListProposalsRequest(
        thesaurus=thesaurus, language=language, assignee=assignee, page_size=limit, page_token=page_token
    )
    from_dict({"statuses": [] if status == ["all"] else status or ["open"], "kinds": kind}, request)
    show(backend.call("ListProposals", request), output_format, report)


@command("proposals show")
def show_proposal(
    backend: Backend,
    proposal_id: Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31, help="From `usefor proposals list`.")],
    thesaurus: NeedlessThesaurus = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Show a proposal: its evidence, what it changes, and its history."""
    show(backend.call("GetProposal", pb.GetProposalRequest(id=proposal_id)), output_format, _report_proposal)


@command("proposals accept")
def accept(
    backend: Backend,
    ids: Ids,
    comment: options.Reason = "",
    despite_conflict: DespiteConflict = False,
    override: Override = False,
    thesaurus: NeedlessThesaurus = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Accept; or vote to, where the policy wants more than one."""
    _review(backend, "accept", output_format, ids, comment, despite_conflict=despite_conflict, override=override)


@command("proposals reject")
def reject(
    backend: Backend,
    ids: Ids,
    comment: options.Reason = "",
    override: Override = False,
    thesaurus: NeedlessThesaurus = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Reject; or vote to. A learned one returns only on much stronger evidence."""
    _review(backend, "reject", output_format, ids, comment, override=override)


@command("proposals undo")
def undo(
    backend: Backend,
    ids: Ids,
    comment: options.Reason = "",
    despite_conflict: DespiteConflict = False,
    thesaurus: NeedlessThesaurus = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Take back an acceptance, or open a closed proposal again."""
    _review(backend, "undo", output_format, ids, comment, despite_conflict=despite_conflict)


@command("proposals assign")
def assign(
    backend: Backend,
    ids: Ids,
    assignee: Annotated[str, typer.Option("--to", metavar="USER", help="Else back to the pool.")] = "",
    thesaurus: NeedlessThesaurus = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Give to a reviewer."""
    _review(backend, "assign", output_format, ids, "", assignee=assignee)


def _declare_plain_action(action: str, help_text: str) -> None:
    def act(
        backend: Backend,
        ids: Ids,
        comment: options.Reason = "",
        thesaurus: NeedlessThesaurus = "",
        output_format: options.OutputFormat = TEXT,
    ) -> None:
        _review(backend, action, output_format, ids, comment)

    act.__doc__ = help_text
    command(f"proposals {action}")(act)


_declare_plain_action("defer", "Set aside for later.")
_declare_plain_action("comment", "Add a comment, given with -m.")
_declare_plain_action("withdraw", "Take back a proposal of your own.")


@command("history", options.IMPROVE)
def history(
    backend: Backend,
    thesaurus: options.Thesaurus,
    uri: Annotated[str, typer.Argument(metavar="[CONCEPT]", help="Keep to one: its URI or a label.")] = "",
    limit: options.Limit = 0,
    page_token: options.PageToken = "",
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Who did what, when and why."""

    def report(answer: pb.ListHistoryResponse) -> None:
        rows = [(e.time, e.actor, e.action, str(e.proposal_id or ""), e.summary, e.comment) for e in answer.events]
        table(["When", "Who", "Did", "Proposal", "What", "Why"], rows, "Nothing has happened to it yet.")
        mention_next_page(answer.next_page_token)

    request = pb.ListHistoryRequest(
        thesaurus=thesaurus, uri=uri_of(backend, thesaurus, uri), page_size=limit, page_token=page_token
    )
    show(backend.call("ListHistory", request), output_format, report)


def say_differences(differences: Iterable[Difference]) -> None:
    for difference in differences:
        say(f"{difference.label} <{difference.uri}>")
        for sign, style, facts in (("-", "red", difference.removed), ("+", "green", difference.added)):
            for fact in facts:
                say(f"  {sign} {fact.field}: {fact.value}{f' ({fact.language})' if fact.language else ''}", style)


def say_outcome(proposal: pb.Proposal) -> None:
    outcome = _status(proposal)
    if proposal.status == pb.PROPOSAL_STATUS_OPEN and proposal.votes:
        approvals = sum(vote.action == pb.REVIEW_ACTION_ACCEPT for vote in proposal.votes)
        outcome += f", with {approvals} of {proposal.approvals_needed} approvals"
    elif proposal.status == pb.PROPOSAL_STATUS_ACCEPTED and proposal.version:
        outcome += f", in version {proposal.version}"
    say(f"Proposal {proposal.id} is {outcome}: {proposal.summary}", "bold")


def _kind(proposal: pb.Proposal) -> str:
    return short_name(pb.SuggestionKind.DESCRIPTOR, proposal.kind).replace("_", " ")


def _status(proposal: pb.Proposal) -> str:
    return short_name(pb.ProposalStatus.DESCRIPTOR, proposal.status)


def _review(
    backend: Backend, action: str, output_format: options.Format, ids: list[int], comment: str, **more: Any
) -> None:
    answer = backend.call("Review", from_dict({"action": action}, pb.ReviewRequest(ids=ids, comment=comment, **more)))
    show(answer, output_format, _report_review)
    if any(result.HasField("error") for result in answer.results):
        sys.exit(1)


def _report_review(answer: pb.ReviewResponse) -> None:
    for result in answer.results:
        if result.HasField("error"):
            warn(f"Error: {result.error.message}")
        else:
            say_outcome(result.proposal)


def _report_proposal(answer: pb.GetProposalResponse) -> None:
    proposal, evidence = answer.proposal, answer.proposal.evidence
    say_outcome(proposal)
    for line in filter(None, [proposal.reason, *evidence.caveats]):
        say(line)
    rows = [
        (
            x.label,
            f"{x.searchers:,.0f}",
            f"{x.success:.0%}",
            f"{x.capacity:,.0f} ({x.capacity_low:,.0f} to {x.capacity_high:,.0f})",
        )
        for x in evidence.labels
    ]
    table(["Term", "Use, older searches fading", "Success, corrected for position", "Capacity"], rows)
    if evidence.sample_queries:
        say("Queries: " + "; ".join(evidence.sample_queries))
    say()
    say_differences(answer.preview)
    if answer.conflicts:
        say("\nChanged since it was proposed:", "bold yellow")
        say_differences(answer.conflicts)
    if answer.obstacle:
        say(f"\nIt cannot be applied now. {answer.obstacle}", "bold yellow")
    say()
    table(["When", "Who", "Did", "Why"], [(e.time, e.actor, e.action, e.comment) for e in answer.history])

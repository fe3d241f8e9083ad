"""Stores what was learned as proposals, without asking a reviewer the same thing twice."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from usefor import ConflictError, InvalidInputError, NotFoundError
from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.changes_pb2 import Change
from usefor_server.access import SERVER
from usefor_server.review.applying import Revision
from usefor_server.review.changes import kind_of
from usefor_server.review.desk import UNDECIDED, Desk, desk_for
from usefor_server.services.call import Call
from usefor_server.shelf import Edition
from usefor_server.store.proposals import Case, Proposals

_STRONGER = 3
"""How many times the evidence must have grown for a suggestion that was turned down to return."""

_LEARNER = replace(SERVER, name="(learning)")


@dataclass(frozen=True)
class Suggestion:
    key: str
    """The same each time that the same thing is suggested, such as "swap es <uri> <label>"."""
    kind: pb.SuggestionKind.ValueType
    changes: Sequence[Change]
    """What accepting it does. For a gap, an `add_concept` with no URI."""
    sentence: str
    evidence: pb.Evidence


@dataclass(frozen=True)
class PastSwap:
    uri: str
    language: str
    old_label: str
    new_label: str
    time: float


def suggest(
    call: Call, edition: Edition, suggestions: Iterable[Suggestion], replacing: Collection[str] = ()
) -> dict[str, pb.Proposal]:
    """The proposals that are open, or were just applied, by key.

    One that is already open gets the new evidence. One that was turned down, or that would break an integrity rule,
    is left out. Open ones whose key starts with a prefix in `replacing`, and that are no longer suggested, lapse.
    """
    with desk_for(Call(call.app, _LEARNER), edition.name) as desk:
        cases = {s.key: case for s in suggestions if (case := _store(desk, s))}
        for case in desk.proposals.where("thesaurus_id = ? AND status = 'PROPOSAL_STATUS_OPEN'", [desk.entry.id]):
            has_votes = any(vote.action for vote in case.proposal.votes)
            if case.key and case.key not in cases and case.key.startswith(tuple(replacing)) and not has_votes:
                desk.step(case, "lapsed", "The evidence no longer bears it out.", pb.PROPOSAL_STATUS_LAPSED)
        _apply_confident_swaps(desk, cases.values())
    return {key: case.proposal for key, case in cases.items()}


def past_swaps(call: Call, edition: Edition) -> list[PastSwap]:
    """The changes of descriptor that are in effect, learned or not, oldest first."""
    proposals = Proposals(call.app.database)
    return [
        PastSwap(swap.uri, swap.language, swap.current_label, swap.proposed_label, proposals.time_accepted(case))
        for case in proposals.in_effect(edition.entry.id, edition.version)
        if (swap := case.proposal).kind == pb.SUGGESTION_KIND_SWAP
    ]


def _store(desk: Desk, suggestion: Suggestion) -> Case | None:
    earlier = desk.proposals.where(
        "thesaurus_id = ? AND key = ? ORDER BY id DESC LIMIT 1", [desk.entry.id, suggestion.key]
    )
    last = earlier[0].proposal if earlier else None
    is_open = last is not None and last.status in UNDECIDED
    was_turned_down = last and not is_open and last.status != pb.PROPOSAL_STATUS_LAPSED
    if last and was_turned_down and suggestion.evidence.strength <= _STRONGER * last.evidence.strength:
        return None
    try:
        # An open one keeps the changes that its reviewers have seen.
        case = desk.draft(last.changes if last and is_open else suggestion.changes, suggestion.sentence)
    except (InvalidInputError, NotFoundError):
        return None
    proposal, first = case.proposal, case.proposal.changes[0]
    case.key, proposal.kind, proposal.learned = suggestion.key, suggestion.kind, True
    proposal.evidence.CopyFrom(suggestion.evidence)
    if kind_of(first) == "add_concept":
        descriptor = first.add_concept.labels[0]
        proposal.proposed_label, proposal.language = descriptor.text, descriptor.language
    if last and is_open:
        return _refreshed(desk, earlier[0], case)
    desk.submit(case)
    return case


def _refreshed(desk: Desk, case: Case, fresh: Case) -> Case:
    """It was just worked out again, so it rests on the concept as it is now; unless votes were cast on the old one."""
    case.proposal.reason = fresh.proposal.reason
    case.proposal.evidence.CopyFrom(fresh.proposal.evidence)
    if not any(vote.action for vote in case.proposal.votes):
        case.baseline, case.preview = fresh.baseline, fresh.preview
        case.proposal.summary, case.proposal.current_label = fresh.proposal.summary, fresh.proposal.current_label
    desk.proposals.save(case)
    return case


def _apply_confident_swaps(desk: Desk, cases: Iterable[Case]) -> None:
    """Only where the thesaurus opted in; and never one that a person has set aside, opposed or turned down."""
    if not (least := desk.policy.settings.auto_swap_confidence):
        return
    revision = Revision(desk)
    for case in cases:
        proposal = case.proposal
        is_untouched = not desk.app.database.row(
            """SELECT 1 FROM history JOIN proposals ON proposals.id = proposal_id WHERE thesaurus_id = ? AND key = ?
               AND action IN ('deferred', 'opposed', 'rejected', 'undone', 'countered', 'withdrawn')""",
            [desk.entry.id, case.key],
        )
        if proposal.kind == pb.SUGGESTION_KIND_SWAP and proposal.evidence.confidence >= least and is_untouched:
            with suppress(ConflictError):
                revision.accept(case, f"Applied automatically: its confidence is at least {least}.")
    revision.commit()

"""Keeps accepted proposals true to the thesaurus when an import or a restore replaces it."""

from collections.abc import Callable
from dataclasses import dataclass

from usefor import InvalidInputError, NotFoundError, Thesaurus
from usefor._editing.finishing import finished
from usefor._editing.workspace import Workspace
from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.catalog_pb2 import LapsedChange
from usefor_server.review.applying import Revision
from usefor_server.review.conflicts import baseline_of
from usefor_server.review.desk import Desk


@dataclass(frozen=True)
class CarriedOver:
    thesaurus: Thesaurus
    count: int = 0
    lapsed: tuple[LapsedChange, ...] = ()
    store: Callable[[int], None] = lambda version: None
    """To be called in the transaction that makes the version."""


def carry_over(desk: Desk, imported: Thesaurus, discard: bool) -> CarriedOver:
    """Applies again, to a new edition, each accepted proposal that still fits it."""
    revision, reasons = Revision(desk, imported), {}
    cases = desk.proposals.in_effect(desk.entry.id, desk.edition.version)
    for case in cases:
        try:
            if discard:
                raise InvalidInputError("Local changes were discarded.")
            revision.replay(case)
        except (InvalidInputError, NotFoundError) as error:
            reasons[case.proposal.id] = str(error)

    def store(version: int) -> None:
        for case in cases:
            if reason := reasons.get(case.proposal.id):
                desk.step(case, "lapsed", reason, pb.PROPOSAL_STATUS_LAPSED, version)
                desk.proposals.end_effect(case, version)
                desk.announce(case, "lapsed")
            else:
                desk.proposals.save(case)

    summaries = {case.proposal.id: case.proposal.summary for case in cases}
    lapsed = tuple(LapsedChange(proposal_id=i, summary=summaries[i], reason=reason) for i, reason in reasons.items())
    return CarriedOver(
        finished(revision.work) if revision.work.delta else imported, len(cases) - len(lapsed), lapsed, store
    )


def follow_restore(desk: Desk, restored: int, version: int) -> None:
    """The proposals in effect are again those of the restored version."""
    then, now = (
        {case.proposal.id: case for case in desk.proposals.in_effect(desk.entry.id, number)}
        for number in (restored, desk.edition.version)
    )
    if then.keys() == now.keys():
        return
    reason, work = f"Version {restored} was restored.", Workspace(desk.call.thesaurus_at(desk.edition, restored))
    # The restore itself must not count as a conflict, when one of these is next accepted or undone.
    for case in (*then.values(), *now.values()):
        case.baseline = baseline_of(work, case.baseline)
    for case in (now[i] for i in sorted(now.keys() - then.keys())):
        desk.step(case, "undone", reason, pb.PROPOSAL_STATUS_UNDONE, version)
        desk.proposals.end_effect(case, version)
    for case in (then[i] for i in sorted(then.keys() - now.keys())):
        desk.step(case, "accepted", reason, pb.PROPOSAL_STATUS_ACCEPTED, version)
        desk.proposals.begin_effect(case, version)

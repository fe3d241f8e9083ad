"""What a reviewer can do to a proposal."""

from collections.abc import Callable
from dataclasses import dataclass

from usefor import ConflictError, InvalidInputError, PermissionDeniedError
from usefor_proto.v1 import review_pb2 as pb
from usefor_server.access import Role
from usefor_server.json_mapping import short_name
from usefor_server.review.applying import Revision
from usefor_server.review.desk import UNDECIDED, Desk
from usefor_server.review.policy import ACCEPT, REJECT
from usefor_server.store.proposals import Case

_REOPENABLE = (
    pb.PROPOSAL_STATUS_REJECTED,
    pb.PROPOSAL_STATUS_DEFERRED,
    pb.PROPOSAL_STATUS_WITHDRAWN,
    pb.PROPOSAL_STATUS_UNDONE,
)


@dataclass
class Reviewer:
    """Acceptances and undoings wait in `revision` for its commit; the other actions are stored at once."""

    desk: Desk
    revision: Revision
    request: pb.ReviewRequest

    def act(self, case: Case) -> Case:
        actions: dict[int, Callable[[Case], Case | None]] = {
            ACCEPT: self._vote,
            REJECT: self._vote,
            pb.REVIEW_ACTION_DEFER: self._defer,
            pb.REVIEW_ACTION_COMMENT: self._comment,
            pb.REVIEW_ACTION_UNDO: self._undo,
            pb.REVIEW_ACTION_WITHDRAW: self._withdraw,
            pb.REVIEW_ACTION_COUNTER: self._counter,
            pb.REVIEW_ACTION_ASSIGN: self._assign,
        }
        if self.request.action not in actions:
            names = ", ".join(short_name(pb.ReviewAction.DESCRIPTOR, action) for action in actions)
            raise InvalidInputError(f"The action must be one of: {names}.")
        return actions[self.request.action](case) or case

    def _vote(self, case: Case) -> None:
        desk, request, proposal = self.desk, self.request, case.proposal
        self._require_voter(case)
        _require_undecided(case)
        verdict: int | None = request.action
        if not request.override and not desk.policy.one_decides:
            name = desk.call.caller.name
            vote = next((vote for vote in proposal.votes if vote.user == name), None) or proposal.votes.add(user=name)
            vote.action = request.action
            proposal.approvals_needed = desk.policy.approvals_needed(proposal)
            verdict = desk.policy.verdict(proposal)
        if verdict == ACCEPT:
            self.revision.accept(case, request.comment, request.despite_conflict)
        elif verdict == REJECT:
            self._close(case, pb.PROPOSAL_STATUS_REJECTED)
        else:
            desk.step(case, "approved" if request.action == ACCEPT else "opposed", request.comment)

    def _defer(self, case: Case) -> None:
        self._require(Role.EDITOR)
        _require_undecided(case)
        self.desk.step(case, "deferred", self.request.comment, pb.PROPOSAL_STATUS_DEFERRED)

    def _comment(self, case: Case) -> None:
        self._require(Role.AUTHOR)
        if not self.request.comment:
            raise InvalidInputError("The comment is empty.")
        with self.desk.app.database.transaction():
            self.desk.step(case, "commented", self.request.comment)
            self.desk.announce(case, "commented")

    def _undo(self, case: Case) -> None:
        """What several decided, one editor cannot take back; a manager can, or anyone can propose the reverse."""
        is_decision = case.proposal.status != pb.PROPOSAL_STATUS_DEFERRED
        self._require(Role.MANAGER if is_decision and not self.desk.policy.one_decides else Role.EDITOR)
        if case.proposal.status == pb.PROPOSAL_STATUS_ACCEPTED:
            self.revision.undo(case, self.request.comment, self.request.despite_conflict)
        elif case.proposal.status not in _REOPENABLE:
            raise ConflictError(f"Proposal {case.proposal.id} is {_status(case)}: there is nothing to undo.")
        elif is_decision:
            with self.desk.app.database.transaction():
                self.desk.open(case, "reopened", self.request.comment)
        else:
            self.desk.step(case, "reopened", self.request.comment, pb.PROPOSAL_STATUS_OPEN)

    def _withdraw(self, case: Case) -> None:
        is_own = case.author_id is not None and case.author_id == self.desk.call.caller.user_id
        self._require(Role.AUTHOR if is_own else Role.MANAGER)
        _require_undecided(case)
        self._close(case, pb.PROPOSAL_STATUS_WITHDRAWN)

    def _counter(self, case: Case) -> Case:
        desk = self.desk
        self._require_voter(case)
        _require_undecided(case)
        counter = desk.draft(self.request.changes, self.request.comment)
        counter.proposal.counters = case.proposal.id
        with desk.app.database.transaction():
            desk.step(case, "countered", self.request.comment, pb.PROPOSAL_STATUS_COUNTERED)
            desk.announce(case, "countered")
            desk.submit(counter)
        return counter

    def _assign(self, case: Case) -> None:
        desk, name = self.desk, self.request.assignee
        self._require(Role.EDITOR)
        _require_undecided(case)
        if name and name not in desk.policy.reviewers and name != desk.call.caller.name:
            reviewers = ", ".join(desk.policy.reviewers) or "none yet"
            raise InvalidInputError(f"{name[:80]!r} does not review this thesaurus. Its reviewers are: {reviewers}.")
        case.proposal.assignee = name
        with desk.app.database.transaction():
            desk.step(case, "assigned", name)
            desk.notify(case, "assigned", [name])

    def _close(self, case: Case, status: pb.ProposalStatus.ValueType) -> None:
        desk, action = self.desk, short_name(pb.ProposalStatus.DESCRIPTOR, status)
        with desk.app.database.transaction():
            desk.step(case, action, self.request.comment, status)
            desk.announce(case, action)
            original = desk.proposals.find(case.proposal.counters)
            if original and original.proposal.status == pb.PROPOSAL_STATUS_COUNTERED:
                desk.open(original, "reopened", f"Counter-proposal {case.proposal.id} was {action}.")

    def _require(self, role: Role) -> None:
        self.desk.call.require(role, self.desk.entry.name)

    def _require_voter(self, case: Case) -> None:
        policy, caller, proposal = self.desk.policy, self.desk.call.caller, case.proposal
        if self.request.override or policy.one_decides:
            self._require(Role.MANAGER if self.request.override else Role.EDITOR)
            return
        self._require(Role.AUTHOR if policy.is_consensus else Role.EDITOR)
        asked = {vote.user for vote in proposal.votes} & policy.reviewers.keys()
        if caller.user_id is None or (policy.is_consensus and caller.name not in asked):
            raise PermissionDeniedError(
                f"Proposal {proposal.id} is decided by the votes of {', '.join(sorted(asked)) or 'its editors'}, "
                "and you are not among them. A manager can decide alone with --override."
            )


def _status(case: Case) -> str:
    return short_name(pb.ProposalStatus.DESCRIPTOR, case.proposal.status)


def _require_undecided(case: Case) -> None:
    if case.proposal.status not in UNDECIDED:
        raise ConflictError(f"Proposal {case.proposal.id} is already {_status(case)}.")

"""One caller's work on the proposals of one thesaurus, while no one else can change it."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from usefor import LimitError
from usefor._editing.creation import new_uri
from usefor._editing.workspace import IntegrityError, Workspace
from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.changes_pb2 import Change
from usefor_proto.v1.concepts_pb2 import LABEL_KIND_HIDDEN, LABEL_KIND_PREFERRED
from usefor_server.review.changes import details_of, kind_of, subjects_of, try_out
from usefor_server.review.policy import Policy
from usefor_server.services.call import Call
from usefor_server.services.conversion import timestamp
from usefor_server.shelf import Edition
from usefor_server.store.notices import Notices
from usefor_server.store.proposals import Case, Proposals

UNDECIDED = (pb.PROPOSAL_STATUS_OPEN, pb.PROPOSAL_STATUS_DEFERRED)
MAX_COMMENT_CHARACTERS = 10_000

_SENTENCES_IN_A_SUMMARY = 3
_CREATIONS = ("add_concept", "add_group")


@dataclass
class Desk:
    call: Call
    edition: Edition

    def __post_init__(self) -> None:
        self.app = self.call.app
        self.entry = self.edition.entry
        self.proposals = Proposals(self.app.database)
        self.policy = Policy(self.app, self.entry)

    def draft(self, changes: Sequence[Change], reason: str) -> Case:
        """A checked proposal that is not stored yet."""
        caller = self.call.caller
        proposal = pb.Proposal(
            thesaurus=self.entry.name,
            status=pb.PROPOSAL_STATUS_OPEN,
            changes=changes,
            reason=checked_comment(reason),
            author=caller.name,
            create_time=timestamp(time.time()),
        )
        for created in (details_of(change) for change in proposal.changes if kind_of(change) in _CREATIONS):
            if created.uri and self.proposals.was_ever_changed(self.entry.id, created.uri):
                raise IntegrityError(f"<{created.uri}> has been used before. Leave the URI out, and a new one is made.")
            created.uri = created.uri or new_uri(self.policy.settings.namespace)
        work = Workspace(self.edition.thesaurus)
        _classify(proposal, work)
        outcome = try_out(self.call, self.entry, work, proposal.changes, proposal.language)
        proposal.summary = summary_of(outcome.sentences, _SENTENCES_IN_A_SUMMARY)
        return Case(self.entry.id, proposal, "", caller.user_id, outcome.before, outcome.preview)

    def submit(self, case: Case) -> None:
        with self.app.database.transaction():
            self.open(case, "proposed", case.proposal.reason)

    def open(self, case: Case, action: str, comment: str) -> None:
        """Puts it before its reviewers, with no votes."""
        proposal = case.proposal
        self.policy.open_ballot(proposal)
        if self.policy.settings.assignment == pb.ASSIGNMENT_BY_LOAD and not self.policy.is_consensus:
            proposal.assignee = proposal.assignee or self.policy.least_loaded_reviewer(besides=proposal.author)
        self.step(case, action, comment, pb.PROPOSAL_STATUS_OPEN)
        self.notify(case, "call", [vote.user for vote in proposal.votes])
        self.notify(case, "assigned", [proposal.assignee])

    def step(
        self, case: Case, action: str, comment: str, status: pb.ProposalStatus.ValueType | None = None, version: int = 0
    ) -> None:
        """Stores the proposal as it now is, and what was done to it."""
        case.proposal.status = status or case.proposal.status
        case.proposal.update_time = timestamp(time.time())
        with self.app.database.transaction():
            self.proposals.save(case)
            self.proposals.record(case, self.call.caller.name, action, comment, version)

    def announce(self, case: Case, kind: str) -> None:
        """Tells all who have had a part in it. Under consensus that is every member, late joiners too."""
        proposal = case.proposal
        members = self.policy.reviewers if self.policy.is_consensus else ()
        self.notify(case, kind, [proposal.author, proposal.assignee, *(vote.user for vote in proposal.votes), *members])

    def notify(self, case: Case, kind: str, names: Iterable[str]) -> None:
        actor, proposal = self.call.caller.name, case.proposal
        others = set(names) - {actor}
        Notices(self.app.database).add(others, self.entry.id, proposal.id, kind, proposal.summary, actor)


@contextmanager
def desk_for(call: Call, thesaurus: str) -> Iterator[Desk]:
    """Writers take turns, across processes too, and each starts from what the last one left."""
    with call.app.changing(call.edition(thesaurus).name):
        yield Desk(call, call.edition(thesaurus))


def checked_comment(text: str) -> str:
    if len(text) > MAX_COMMENT_CHARACTERS:
        raise LimitError(f"A comment can have {MAX_COMMENT_CHARACTERS:,} characters, and this has {len(text):,}.")
    return text.strip()


def summary_of(sentences: Sequence[str], most: int) -> str:
    summary = "; ".join(sentences[:most])
    return f"{summary}; and {len(sentences) - most} more" if len(sentences) > most else summary


def _classify(proposal: pb.Proposal, work: Workspace) -> None:
    """Fills in what lets a queue be filtered, and two terms be shown side by side."""
    kinds, details = {kind_of(change) for change in proposal.changes}, list(map(details_of, proposal.changes))
    proposal.uri = next(iter(subjects_of(proposal.changes)), "")
    languages = {
        work.language(getattr(detail, "language", "")) if hasattr(detail, "text") else "" for detail in details
    }
    proposal.language = languages.pop() if len(languages) == 1 else ""
    proposal.kind = pb.SUGGESTION_KIND_EDIT
    if kinds == {"record"}:
        proposal.kind = pb.SUGGESTION_KIND_RECORD
    elif kinds == {"add_link"} and all(detail.property.endswith("Match") for detail in details):
        proposal.kind = pb.SUGGESTION_KIND_MAPPING
    elif len(details) == 1 and kinds <= {"set_descriptor", "add_label"}:
        proposal.current_label = work.resource(proposal.uri).pref_label(proposal.language).text
        proposal.proposed_label = details[0].text
        if kinds == {"set_descriptor"}:
            proposal.kind = pb.SUGGESTION_KIND_SWAP
        elif details[0].kind == LABEL_KIND_HIDDEN:
            proposal.kind = pb.SUGGESTION_KIND_MISSPELLING
        elif details[0].kind != LABEL_KIND_PREFERRED:
            proposal.kind = pb.SUGGESTION_KIND_ENTRY_TERM

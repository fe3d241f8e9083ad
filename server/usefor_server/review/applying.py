"""Accepting and undoing. The new version and the decision reach the disk together or not at all."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from usefor import Concept, ConflictError, InvalidInputError, NotFoundError, Thesaurus
from usefor._editing.finishing import finished
from usefor._editing.labels import literal
from usefor._editing.undoing import undo_delta
from usefor._editing.workspace import Workspace
from usefor._model.vocabulary import SKOS
from usefor_proto.v1 import review_pb2 as pb
from usefor_server.review.changes import STORED_CHANGES, kind_of, subjects_of, try_out
from usefor_server.review.conflicts import baseline_of, conflict_error, conflicts_of
from usefor_server.review.desk import Desk, summary_of
from usefor_server.store.catalog import Origin
from usefor_server.store.proposals import Case


class Revision:
    """Gathers the acceptances and undoings of one call, which become one version."""

    def __init__(self, desk: Desk, thesaurus: Thesaurus | None = None) -> None:
        self._desk = desk
        self.work = Workspace(thesaurus or desk.edition.thesaurus)
        self._steps: list[Callable[[int], None]] = []
        self._reasons: list[str] = []

    def accept(self, case: Case, comment: str, despite_conflict: bool = False) -> None:
        desk, proposal = self._desk, case.proposal
        if not despite_conflict and (conflicts := conflicts_of(case, self.work)):
            raise conflict_error(case, conflicts, "accept")
        case.change_note = f"{datetime.now(UTC):%Y-%m-%d}: {proposal.summary}."
        stored = [change for change in proposal.changes if kind_of(change) in STORED_CHANGES]
        expected = case.preview
        with self.work.attempt(), _as_conflict(case):
            self.replay(case)
            if stored and case.preview != expected and not despite_conflict:
                raise conflict_error(case, case.preview, "accept")

        def step(version: int) -> None:
            case.undoing = [STORED_CHANGES[kind_of(c)].apply(desk.call, desk.entry, c) for c in stored][::-1]
            proposal.version = version if case.delta else 0
            desk.step(case, "accepted", comment, pb.PROPOSAL_STATUS_ACCEPTED, proposal.version)
            if case.delta:
                desk.proposals.begin_effect(case, version)
            desk.announce(case, "accepted")

        self._steps.append(step)
        self._reasons.append(proposal.summary)

    def replay(self, case: Case) -> None:
        """Makes the case's changes in the workspace, with its change note, and keeps in it how to undo them."""
        work, proposal, earlier = self.work, case.proposal, self.work.delta
        case.preview = try_out(self._desk.call, self._desk.entry, work, proposal.changes, proposal.language).preview
        for uri in subjects_of(proposal.changes):
            if isinstance(work.find(uri), Concept):
                work.add(uri, SKOS + "changeNote", literal(case.change_note, "en"))
        case.delta = work.delta_since(earlier)
        case.baseline = baseline_of(work, subjects_of(proposal.changes))

    def undo(self, case: Case, comment: str, despite_conflict: bool = False) -> None:
        desk = self._desk
        if not despite_conflict and (conflicts := conflicts_of(case, self.work)):
            raise conflict_error(case, conflicts, "undo")
        with self.work.attempt(), _as_conflict(case):
            undo_delta(self.work, case.delta)
            for change in case.undoing:
                STORED_CHANGES[kind_of(change)].preview(desk.call, desk.entry, change)
        case.baseline = baseline_of(self.work, case.baseline)

        def step(version: int) -> None:
            for change in case.undoing:
                STORED_CHANGES[kind_of(change)].apply(desk.call, desk.entry, change)
            desk.step(case, "undone", comment, pb.PROPOSAL_STATUS_UNDONE, version if case.delta else 0)
            desk.proposals.end_effect(case, version)
            desk.announce(case, "undone")

        self._steps.append(step)
        self._reasons.append(f"Undo: {case.proposal.summary}")

    def commit(self) -> None:
        desk, app = self._desk, self._desk.app
        if not self.work.delta:
            with app.database.transaction():
                self._take_steps(desk.edition.version)
            return
        thesaurus = finished(self.work)
        reason = summary_of(self._reasons, 1)
        with app.catalog.staged(thesaurus) as content, app.database.transaction():
            name, author = desk.entry.name, desk.call.caller.name
            self._take_steps(
                app.catalog.add_version(name, content, Origin.EDIT, author, reason, after=desk.edition.version)
            )
        app.shelf.refresh({content.file: thesaurus})

    def _take_steps(self, version: int) -> None:
        for step in self._steps:
            step(version)


@contextmanager
def _as_conflict(case: Case) -> Iterator[None]:
    """It was sound when it was made, so the fault lies with what has happened since."""
    try:
        yield
    except (InvalidInputError, NotFoundError) as error:
        proposal = case.proposal
        raise ConflictError(
            f"Proposal {proposal.id} ({proposal.summary}) no longer fits. {error} Nothing was applied."
        ) from None

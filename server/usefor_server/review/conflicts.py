"""Finds what has changed in a proposal's resources since it was made, or since it was accepted."""

from collections.abc import Iterable

from usefor import ConflictError
from usefor._editing.facts import Fact, facts_of
from usefor._editing.workspace import Workspace
from usefor._model.language_tags import primary
from usefor_proto.v1 import changes_pb2 as pb
from usefor_server.review.changes import difference
from usefor_server.store.proposals import Baseline, Case

# These come with changes to other concepts, or with every change.
_INCIDENTAL = ("changeNote", "narrower", "member")
_MAX_FACTS_SHOWN = 8


def baseline_of(work: Workspace, uris: Iterable[str]) -> Baseline:
    return {uri: facts_of(work.find(uri)) for uri in uris}


def conflicts_of(case: Case, work: Workspace) -> list[pb.Difference]:
    """A proposal about the terms of one language is not upset by changes in another."""
    language = primary(case.proposal.language)

    def telling(facts: Iterable[Fact]) -> set[Fact]:
        in_language = (f for f in facts if not language or primary(f.language) in (language, ""))
        return {fact for fact in in_language if not fact.field.startswith(_INCIDENTAL)}

    states = {uri: (telling(then), telling(facts_of(work.find(uri)))) for uri, then in case.baseline.items()}
    return [difference(work, uri, then, now, language) for uri, (then, now) in states.items() if then != now]


def conflict_error(case: Case, conflicts: list[pb.Difference], doing: str) -> ConflictError:
    def listed(facts: Iterable[pb.Fact]) -> str:
        return ", ".join([f'{f.field} "{f.value[:80]}"' for f in facts][:_MAX_FACTS_SHOWN]) or "nothing"

    changes = " ".join(
        f'"{c.label}" then had {listed(c.removed)}, and now has {listed(c.added)}.' for c in conflicts[:5]
    )
    return ConflictError(
        f"Proposal {case.proposal.id} ({case.proposal.summary}) conflicts with a change made meanwhile. {changes} "
        f"Nothing was applied. If it still stands, {doing} it with --despite-conflict."
    )

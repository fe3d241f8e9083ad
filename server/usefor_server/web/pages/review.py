"""The review queue, a proposal, and the history."""

from typing import Any

from starlette.responses import Response

from usefor import ConflictError, NotFoundError
from usefor_proto.v1 import review_pb2 as pb
from usefor_server.web import navigation
from usefor_server.web.charts import time_chart
from usefor_server.web.rendering import enum_name
from usefor_server.web.routing import action, page
from usefor_server.web.sentences import Narrator
from usefor_server.web.visit import FormError, Visit

_TABS = {
    "open": ["OPEN"],
    "deferred": ["DEFERRED"],
    "accepted": ["ACCEPTED"],
    "rejected": ["REJECTED"],
    "other": ["UNDONE", "WITHDRAWN", "COUNTERED", "LAPSED"],
}
_KINDS = [name.removeprefix("SUGGESTION_KIND_").lower() for name in pb.SuggestionKind.keys()[1:]]
_OUTCOMES = {"accept": "accepted", "reject": "rejected", "defer": "deferred"}


def _open_proposals(visit: Visit, page_size: int = 1) -> Any:
    return visit.call("ListProposals", statuses=["PROPOSAL_STATUS_OPEN"], page_size=page_size)


navigation.entry("work", 10, "Review", "/review", "reader", count=lambda visit: _open_proposals(visit).total)
navigation.entry("manage", 10, "History", "/history", "reader")


@page("/t/{thesaurus}/review")
def queue(visit: Visit, failures: Any = ()) -> Response:
    tab = visit.value("status") if visit.value("status") in _TABS else "open"
    filters = {
        "kinds": [f"SUGGESTION_KIND_{kind.upper()}" for kind in visit.values("kind") if kind in _KINDS],
        "language": visit.value("language"),
        "assignee": visit.value("for"),
        "query": visit.value("q").strip(),
    }

    def listed(name: str, **paging: Any) -> Any:
        statuses = [f"PROPOSAL_STATUS_{status}" for status in _TABS[name]]
        return visit.call("ListProposals", statuses=statuses, **filters, **paging)

    return visit.render(
        "queue.html",
        tab=tab,
        totals={name: listed(name, page_size=1).total for name in _TABS},
        found=listed(tab, page_size=50, page_token=visit.value("page")),
        is_filtered=any(filters.values()),
        kinds=_KINDS,
        failures=failures,
        **_team(visit),
    )


@page("/t/{thesaurus}/review/{number:int}")
def proposal(visit: Visit, number: int) -> Response:
    if number >= 2**31 or (found := visit.call("GetProposal", id=number)).proposal.thesaurus != visit.thesaurus.name:
        raise NotFoundError("")
    waiting = [other.id for other in _open_proposals(visit, 100).proposals]
    place = waiting.index(number) if number in waiting else -1
    following = next((other for other in (*waiting[place + 1 :], *waiting) if other != number), 0)
    compared = _compared_labels(visit, found.proposal)
    return visit.render(
        "proposal.html",
        found=found,
        proposal=found.proposal,
        following=following,
        compared=compared,
        charts={measure: time_chart(compared, measure) for measure in ("use", "success") if compared},
        **_team(visit),
    )


@action("/t/{thesaurus}/review", "review")
def review_in_queue(visit: Visit) -> Response:
    """A row's own button carries its id, and goes before whatever is ticked."""
    verb = next((name for name in ("accept", "defer", "undo") if visit.value(name)), "")
    ids = [visit.number(verb)] if verb else [int(x) for x in visit.values("id") if x.isdecimal() and len(x) < 10]
    if not ids:
        raise FormError(visit.say("Tick at least one proposal."))
    try:
        failures = _review(visit, ids, verb or visit.value("verb"))
    except ConflictError as error:
        # Its own page shows both sides of the conflict, and the way through.
        visit.refusal = error
        return proposal(visit, ids[0])
    return queue(visit, failures) if failures else visit.redirect()


@action("/t/{thesaurus}/review/{number:int}", "review")
def review_one(visit: Visit, number: int) -> Response:
    _review(visit, [number], visit.value("verb"))
    return visit.redirect()


@page("/t/{thesaurus}/history")
def history(visit: Visit) -> Response:
    found = visit.call("ListHistory", uri=visit.value("uri"), page_size=40, page_token=visit.value("page"))
    return visit.render("history.html", found=found, narrator=Narrator(visit).for_many_events())


def _review(visit: Visit, ids: list[int], verb: str) -> list[Any]:
    """Tells what was done, and gives the results that failed."""
    _ = visit.say
    if verb == "reject" and not visit.value("comment").strip():
        raise FormError(_("Say why you reject it, so that its author and later reviewers know."))
    results = visit.call(
        "Review",
        ids=ids,
        action=f"REVIEW_ACTION_{verb.upper()}",
        comment=visit.value("comment"),
        assignee=visit.value("assignee"),
        despite_conflict=bool(visit.value("despite_conflict")),
        override=bool(visit.value("override")),
    ).results
    done = [result.proposal for result in results if not result.HasField("error")]
    if done:
        _tell_outcome(visit, verb, done)
    return [result for result in results if result.HasField("error")]


def _tell_outcome(visit: Visit, verb: str, done: list[Any]) -> None:
    _ = visit.say
    settled = tuple(p.id for p in done if enum_name(p, "status") == _OUTCOMES.get(verb))
    told = _(f"done.{verb}", n=len(done))
    if verb in ("accept", "reject") and len(settled) < len(done):
        visit.tell(_("Your vote is counted. The decision waits for others."))
    elif verb == "undo":
        # It has left the list that is on the page, and may be wanted again.
        visit.tell(told, done[0].id if len(done) == 1 else 0)
    else:
        if verb == "accept" and (version := max(p.version for p in done)):
            told += f" {_('Version {version} is in service', version=version)}."
        visit.tell(told, undo=settled if verb == "defer" or _may_undo(visit) else ())


def _one_decides(visit: Visit) -> bool:
    return enum_name(visit.call("GetSettings").settings, "policy") in ("unspecified", "one_editor")


def _may_undo(visit: Visit) -> bool:
    return visit.can("editor" if _one_decides(visit) else "manager")


def _team(visit: Visit) -> dict[str, Any]:
    reviewers = visit.call("ListRoles").reviewers
    return {
        "narrator": Narrator(visit),
        "reviewers": reviewers,
        "one_decides": _one_decides(visit),
        "may_vote": visit.can("editor") or visit.caller.name in reviewers,
        "may_undo": _may_undo(visit),
    }


def _compared_labels(visit: Visit, swap: Any) -> list[Any]:
    """The two terms of a swap with their histories, if the log has any."""
    if swap.kind != pb.SUGGESTION_KIND_SWAP:
        return []
    try:
        labels = visit.call("GetCapacity", uri=swap.uri, language=swap.language, series=True, page_size=1_000).labels
    except NotFoundError:
        return []
    by_text = {found.label.text: found for found in reversed(labels) if found.series}
    both = [by_text[text] for text in (swap.current_label, swap.proposed_label) if text in by_text]
    return both if len(both) == 2 and any(found.searchers for found in both) else []

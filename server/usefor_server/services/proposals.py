"""Proposing and reviewing."""

from collections import defaultdict
from typing import Any

from usefor import DeadlineError, InvalidInputError, LimitError, NotFoundError, UseforError
from usefor._editing.workspace import Workspace
from usefor._label_search import sort_key
from usefor._model.language_tags import checked
from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.errors_pb2 import Error
from usefor_server.access import Role
from usefor_server.review.actions import Reviewer
from usefor_server.review.applying import Revision
from usefor_server.review.changes import try_out
from usefor_server.review.conflicts import conflicts_of
from usefor_server.review.desk import UNDECIDED, Desk, checked_comment, desk_for
from usefor_server.services.call import Call
from usefor_server.services.history import events_of_proposal
from usefor_server.services.operations import operation
from usefor_server.services.paging import MAX_PAGE_SIZE, page_of
from usefor_server.store.proposals import Case, Proposals

_QUEUE_ORDER = """
    status = 'PROPOSAL_STATUS_OPEN' DESC, status = 'PROPOSAL_STATUS_DEFERRED' DESC,
    iif(status = 'PROPOSAL_STATUS_OPEN', coalesce(json_extract(proposal, '$.evidence.strength'), 1e99), 0) DESC,
    json_extract(proposal, '$.update_time') DESC, id DESC"""


@operation(Role.AUTHOR)
def propose(call: Call, request: pb.ProposeRequest) -> pb.ProposeResponse:
    if request.dry_run:
        case = Desk(call, call.edition(request.thesaurus)).draft(request.changes, request.reason)
        return pb.ProposeResponse(proposal=case.proposal, preview=case.preview)
    if request.accept:
        call.require(Role.EDITOR, request.thesaurus)
    with desk_for(call, request.thesaurus) as desk:
        case = desk.draft(request.changes, request.reason)
        desk.submit(case)
        # To propose is to agree, so under consensus a group of one has already decided.
        if (request.accept and _may_vote(desk)) or desk.policy.verdict(case.proposal):
            revision = Revision(desk)
            Reviewer(desk, revision, pb.ReviewRequest(action=pb.REVIEW_ACTION_ACCEPT)).act(case)
            revision.commit()
    return pb.ProposeResponse(proposal=case.proposal, preview=case.preview)


@operation(Role.SIGNED_IN)
def list_proposals(call: Call, request: pb.ListProposalsRequest) -> pb.ListProposalsResponse:
    if request.thesaurus:
        call.require(Role.READER, request.thesaurus)
    editions = [call.edition(request.thesaurus)] if request.thesaurus else call.editions()
    filters: dict[str, list[Any]] = {
        "thesaurus_id IN ({})": [e.entry.id for e in editions if call.caller.role_in(e.entry) >= Role.READER] or [0],
        "status IN ({})": [_enum_name(pb.ProposalStatus, status) for status in request.statuses[:20]],
        "json_extract(proposal, '$.kind') IN ({})": [_enum_name(pb.SuggestionKind, k) for k in request.kinds[:20]],
        "json_extract(proposal, '$.language') = {}": _given(checked(request.language)),
        "json_extract(proposal, '$.assignee') = {}": _given(request.assignee),
        "id IN (SELECT proposal_id FROM proposal_resources WHERE uri = {})": _given(request.uri),
    }
    condition = " AND ".join(test.format(", ".join("?" * len(values))) for test, values in filters.items() if values)
    parameters = [value for values in filters.values() for value in values]
    query = f"SELECT id, json_extract(proposal, '$.summary') FROM proposals WHERE {condition} ORDER BY {_QUEUE_ORDER}"
    # SQLite folds neither accents nor any capitals but those of ASCII.
    wanted = sort_key(request.query)
    ids = [i for i, summary in call.app.database.rows(query, parameters) if not wanted or wanted in sort_key(summary)]
    page, next_page_token = page_of(ids, request)
    cases = filter(None, (Proposals(call.app.database).find(proposal_id) for proposal_id in page))
    return pb.ListProposalsResponse(
        proposals=[case.proposal for case in cases], next_page_token=next_page_token, total=len(ids)
    )


@operation(Role.SIGNED_IN)
def get_proposal(call: Call, request: pb.GetProposalRequest) -> pb.GetProposalResponse:
    case = _visible_case(call, request.id)
    proposal = case.proposal
    response = pb.GetProposalResponse(proposal=proposal, history=events_of_proposal(call, proposal.id))
    if proposal.status in UNDECIDED:
        desk = Desk(call, call.edition(proposal.thesaurus))
        work = Workspace(desk.edition.thesaurus)
        response.proposal.approvals_needed = desk.policy.approvals_needed(proposal)
        response.conflicts.extend(conflicts_of(case, work))
        try:
            case.preview = try_out(call, desk.entry, work, proposal.changes, proposal.language).preview
        except (InvalidInputError, NotFoundError) as error:
            response.obstacle = str(error)
    response.preview.extend(case.preview)
    return response


@operation(Role.SIGNED_IN)
def review(call: Call, request: pb.ReviewRequest) -> pb.ReviewResponse:
    ids = list(dict.fromkeys(request.ids))
    if not ids:
        raise InvalidInputError("The request names no proposal: give their `ids`.")
    if len(ids) > MAX_PAGE_SIZE:
        raise LimitError(f"At most {MAX_PAGE_SIZE:,} proposals can be reviewed at once.")
    request.comment = checked_comment(request.comment)
    outcomes: dict[int, Case | UseforError] = {}
    by_thesaurus = defaultdict(list)
    for proposal_id in ids:
        try:
            by_thesaurus[_visible_case(call, proposal_id).proposal.thesaurus].append(proposal_id)
        except UseforError as error:
            outcomes[proposal_id] = error
    for thesaurus, its_ids in by_thesaurus.items():
        outcomes |= _review_in(call, thesaurus, its_ids, request)
    if len(ids) == 1 and isinstance(failure := outcomes[ids[0]], UseforError):
        raise failure
    return pb.ReviewResponse(results=[_result(proposal_id, outcomes[proposal_id]) for proposal_id in ids])


def _review_in(call: Call, thesaurus: str, ids: list[int], request: pb.ReviewRequest) -> dict[int, Case | UseforError]:
    outcomes: dict[int, Case | UseforError] = {}
    with desk_for(call, thesaurus) as desk:
        revision = Revision(desk)
        for proposal_id in ids:
            try:
                # Read again: another reviewer may have had the desk first.
                outcomes[proposal_id] = Reviewer(desk, revision, request).act(_visible_case(call, proposal_id))
            except DeadlineError:
                raise
            except UseforError as error:
                outcomes[proposal_id] = error
        revision.commit()
    return outcomes


def _visible_case(call: Call, proposal_id: int) -> Case:
    case = Proposals(call.app.database).find(proposal_id)
    entry = call.app.catalog.entries().get(case.proposal.thesaurus) if case else None
    if not case or not entry or not call.caller.sees(entry):
        raise NotFoundError(f"There is no proposal {proposal_id}. `usefor proposals list` shows those there are.")
    call.require(Role.READER, entry.name)
    return case


def _may_vote(desk: Desk) -> bool:
    caller, policy = desk.call.caller, desk.policy
    return policy.one_decides or (caller.name in policy.reviewers if policy.is_consensus else bool(caller.user_id))


def _result(proposal_id: int, outcome: Case | UseforError) -> pb.ReviewResult:
    if isinstance(outcome, Case):
        return pb.ReviewResult(id=proposal_id, proposal=outcome.proposal)
    return pb.ReviewResult(id=proposal_id, error=Error(status=outcome.status, message=str(outcome)))


def _given(value: str) -> list[str]:
    return [value] if value else []


def _enum_name(enum: Any, number: int) -> str:
    return str(enum.Name(number)) if number in enum.values() else ""

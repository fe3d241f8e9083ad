"""Who did what, when and why."""

import sqlite3

from usefor_proto.v1 import review_pb2 as pb
from usefor_server.access import Role
from usefor_server.services.call import Call
from usefor_server.services.conversion import timestamp
from usefor_server.services.operations import operation
from usefor_server.services.paging import page_of

_STEPS = """
    SELECT time, actor, action, comment, proposal_id, json_extract(proposal, '$.summary') AS summary, version
    FROM history JOIN proposals ON proposals.id = proposal_id"""
_VERSIONS = """
    SELECT created, author,
        CASE origin WHEN 'import' THEN 'imported' WHEN 'create' THEN 'created' WHEN 'restore' THEN 'restored' END,
        '', 0, reason, number
    FROM versions WHERE origin != 'edit'"""


@operation(Role.READER)
def list_history(call: Call, request: pb.ListHistoryRequest) -> pb.ListHistoryResponse:
    if request.uri:
        query = f"{_STEPS} JOIN proposal_resources USING (proposal_id) WHERE thesaurus_id = :id AND uri = :uri"
    else:
        query = f"{_STEPS} WHERE thesaurus_id = :id UNION ALL {_VERSIONS} AND thesaurus_id = :id"
    parameters = {"id": call.edition(request.thesaurus).entry.id, "uri": request.uri}
    page, next_page_token = page_of(call.app.database.rows(f"{query} ORDER BY time DESC", parameters), request)
    return pb.ListHistoryResponse(events=map(_event, page), next_page_token=next_page_token)


def events_of_proposal(call: Call, proposal_id: int) -> list[pb.HistoryEvent]:
    rows = call.app.database.rows(f"{_STEPS} WHERE proposal_id = ? ORDER BY history.id", [proposal_id])
    return list(map(_event, rows))


def _event(row: sqlite3.Row) -> pb.HistoryEvent:
    return pb.HistoryEvent(**{**row, "time": timestamp(row["time"])})

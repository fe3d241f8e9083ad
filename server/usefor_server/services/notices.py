"""Each user's notices."""

from usefor_proto.v1 import review_pb2 as pb
from usefor_server.access import Role
from usefor_server.services.call import Call
from usefor_server.services.conversion import timestamp
from usefor_server.services.operations import operation
from usefor_server.services.paging import page_of
from usefor_server.store.notices import Notices


@operation(Role.SIGNED_IN)
def list_notices(call: Call, request: pb.ListNoticesRequest) -> pb.ListNoticesResponse:
    rows = Notices(call.app.database).of_user(call.caller.user_id)
    page, next_page_token = page_of(rows, request)
    copied = ("id", "kind", "thesaurus", "proposal_id", "summary", "actor")
    notices = [pb.Notice(time=timestamp(r["time"]), read=bool(r["read"]), **{c: r[c] for c in copied}) for r in page]
    unread = sum(not row["read"] for row in rows)
    return pb.ListNoticesResponse(notices=notices, next_page_token=next_page_token, unread_count=unread)


@operation(Role.SIGNED_IN)
def mark_notices_read(call: Call, request: pb.MarkNoticesReadRequest) -> pb.MarkNoticesReadResponse:
    Notices(call.app.database).mark_read(call.caller.user_id, list(request.ids))
    return pb.MarkNoticesReadResponse()

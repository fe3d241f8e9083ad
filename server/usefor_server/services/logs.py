"""Keeping a thesaurus's retrieval log."""

import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from usefor import LimitError
from usefor._checkpoint import checkpoint
from usefor._matching.text_languages import supported
from usefor_learning.evidence.weights import DAY
from usefor_learning.logs.events import BadEventError, Click, Event, checked_event
from usefor_learning.logs.values import seconds_of
from usefor_proto.v1 import learning_pb2 as pb
from usefor_server.access import Role
from usefor_server.review.settings import settings_of
from usefor_server.services.call import Call
from usefor_server.services.operations import job, operation
from usefor_server.services.uploads import first_and_all, received
from usefor_server.shelf import Edition
from usefor_server.store.search_log import SearchLog

if TYPE_CHECKING:
    from usefor_server.application import Application

MAX_EVENTS_A_MESSAGE = 10_000


def log_of(app: "Application", edition: Edition) -> SearchLog:
    return SearchLog(app.database, edition.entry.id, settings_of(edition.entry).log_retention_days * DAY)


def record(call: Call, thesaurus: str, *events: Event) -> None:
    """Logs searches from within the server. Raises `BadEventError`, and logs none, if one is past a limit.

    Give a search a `search_id` and `clicks=()`. A click that comes later is `Event("", search_id=..., clicks=...)`.
    """
    call.require(Role.AUTHOR, thesaurus)
    log_of(call.app, call.edition(thesaurus)).add([checked_event(event) for event in events])


@operation(Role.AUTHOR)
def record_searches(call: Call, requests: Iterable[pb.RecordSearchesRequest]) -> Iterator[pb.RecordSearchesResponse]:
    name = ""
    for request in requests:
        name = request.thesaurus or name
        call.require(Role.AUTHOR, name)
        yield _record_message(call, call.edition(name), request)


def _record_message(call: Call, edition: Edition, request: pb.RecordSearchesRequest) -> pb.RecordSearchesResponse:
    if len(request.events) > MAX_EVENTS_A_MESSAGE:
        raise LimitError(f"A message may hold {MAX_EVENTS_A_MESSAGE:,} events. Send them in several.")
    language, events, response = _language(request.language, edition), [], pb.RecordSearchesResponse()
    for number, message in enumerate(request.events, 1):
        try:
            events.append(_event(message, request.without_clicks))
        except BadEventError as error:
            response.problems.add(number=number, message=str(error))
    response.added_count = log_of(call.app, edition).add(events, language).searches
    return response


def _event(message: pb.SearchEvent, without_clicks: bool) -> Event:
    clicks = tuple(Click(click.document, click.position) for click in message.clicks)
    event = Event(
        query=message.query,
        time=seconds_of(message.time),
        session=message.session,
        language=message.language,
        hits=message.hits if message.HasField("hits") else None,
        count=message.count or 1,
        clicks=None if without_clicks and not clicks else clicks,
        search_id=message.search_id,
    )
    return checked_event(event)


@operation(Role.AUTHOR)
def import_log(call: Call, requests: Iterable[pb.ImportLogRequest]) -> pb.ImportLogResponse:
    from usefor_learning.logs.reader import LogOptions
    from usefor_learning.logs.reading import LogFile

    first, pieces = first_and_all(requests)
    edition = call.edition(first.thesaurus)
    language, log = _language(first.language, edition), log_of(call.app, edition)
    options = LogOptions(first.format, first.parameter, dict(first.columns), first.time_format)
    with received(call, pieces) as content:
        file = LogFile(content, first.file_name or "The file", options, call.app.settings.max_file_bytes)
        log.expire()
        added = log.add(file.events(), language, is_file=True)
    return pb.ImportLogResponse(
        format=file.format,
        event_count=added.events,
        added_count=added.searches,
        joined_click_count=added.clicks,
        skipped_line_count=file.skipped_count,
        bad_line_count=file.bad_count,
        bad_lines=[pb.LogProblem(number=line.number, message=line.problem) for line in file.bad_lines],
        remarks=file.remarks(),
    )


def _language(tag: str, edition: Edition) -> str:
    return supported(tag, [edition.thesaurus]) if tag else ""


@operation(Role.MANAGER)
def clear_log(call: Call, request: pb.ClearLogRequest) -> pb.ClearLogResponse:
    log = log_of(call.app, call.edition(request.thesaurus))
    return pb.ClearLogResponse(removed_count=log.remove(received_before=time.time()))


@job(60)
def expire_searches(app: "Application") -> None:
    for edition in app.shelf.editions.values():
        checkpoint()
        log_of(app, edition).expire()

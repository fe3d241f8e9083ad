"""The search log, the retrieval capacity of labels, and learning."""

from datetime import datetime
from typing import Any

from starlette.responses import Response

from usefor_server.web import navigation
from usefor_server.web.fields import column_meanings
from usefor_server.web.routing import action, page
from usefor_server.web.visit import Visit

navigation.entry("work", 50, "Searches", "/searches", "reader")

# Offered with an example each, since few people know these codes.
_TIME_FORMATS = [date + clock for date in ("%d/%m/%Y", "%m/%d/%Y") for clock in ("", " %H:%M", " %H:%M:%S")]
_EXAMPLE_TIME = datetime(2025, 3, 31, 14, 5, 59)


@page("/t/{thesaurus}/searches")
def searches(visit: Visit, imported: Any = None) -> Response:
    asked = {"uri": visit.value("uri"), "language": visit.terms, "page_size": 30, "page_token": visit.value("page")}
    return visit.render(
        "searches.html",
        found=visit.call("GetCapacity", **asked),
        imported=imported,
        time_formats=_TIME_FORMATS,
        example_time=_EXAMPLE_TIME,
    )


@page("/t/{thesaurus}/concept/capacity")
def capacity_of_a_concept(visit: Visit) -> Response:
    """Fetched apart from the concept's page: after each change, a large log takes seconds to weigh again."""
    labels = visit.call("GetCapacity", uri=visit.value("uri"), language=visit.terms).labels
    return visit.render("parts/capacity.html", labels=labels)


@action("/t/{thesaurus}/searches", "upload", takes_files=True)
def upload_log(visit: Visit) -> Response:
    options = {name: visit.value(name).strip() for name in ("language", "parameter", "time_format")}
    imported = visit.upload("ImportLog", columns=column_meanings(visit), **options)
    visit.tell(
        visit.say("{n} search was added to the log.|{n} searches were added to the log.", n=imported.added_count)
    )
    return searches(visit, imported) if imported.bad_line_count else visit.redirect()


@action("/t/{thesaurus}/searches", "learn")
def learn(visit: Visit) -> Response:
    _ = visit.say
    if found := len(visit.call("Learn").suggestions):
        told = _("The log supports {n} suggestion.|The log supports {n} suggestions.", n=found)
        return visit.redirect(visit.url("/review"), told)
    return visit.redirect(message=_("The log does not yet support any change."))


@action("/t/{thesaurus}/searches", "clear")
def clear_log(visit: Visit) -> Response:
    visit.call("ClearLog")
    return visit.redirect(message=visit.say("The log has been deleted."))

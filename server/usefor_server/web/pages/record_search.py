"""Searching and browsing a repository."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from starlette.responses import Response

from usefor import InvalidInputError, LimitError, NotFoundError
from usefor_server.doors.http.exchange import address, application
from usefor_server.repositories.store import FIELDS
from usefor_server.web.fields import SCOPES, chosen_scope
from usefor_server.web.picking import picked
from usefor_server.web.repository import RepositoryVisit
from usefor_server.web.routing import page
from usefor_server.web.visit import Visit

if TYPE_CHECKING:
    from usefor_server.repositories.retrieval_log import LoggedSearch

_PAGE_SIZE = 15
_MOST_CONCEPTS = 100
_SESSION_SECONDS = 30 * 60
_FACETS = ("concept", "year", "type", "creator", "language", "set")
_WAYS = ("all", "any", "none")
"""The parameters that hold the concepts that a record must have, may have, and must not have."""


@page("/r/{name}")
def search(visit: Visit, name: str) -> Response:
    here, found, concepts = RepositoryVisit.enter(visit, name), None, {}
    logged, offset = _logged_search(here), visit.number("page")
    try:
        if visit.thesaurus and (uri := picked(visit, "concept")):
            way = visit.value("way") if visit.value("way") in _WAYS else "all"
            cleared = dict.fromkeys(("concept", "concept_uri", "concept_for", "way"), "")
            return visit.redirect(visit.here(**cleared, **{way: list(dict.fromkeys([*visit.values(way), uri]))}))
        concepts = {way: list(_concepts(here, way)) for way in _WAYS}
        found = _found(here, concepts, offset)
    except (InvalidInputError, LimitError, NotFoundError) as error:
        visit.refusal = error
    is_refined = any(visit.values(parameter) for parameter in ("filter", *_WAYS))
    if found and logged.query and not offset:
        logged.asked(found.language, None if is_refined else found.total)
    return here.render(
        "search", found=found, concepts=concepts, offset=offset, size=_PAGE_SIZE, scopes=SCOPES, label=_labeller(here)
    )


@page("/r/{name}/open")
def open_hit(visit: Visit, name: str) -> Response:
    """Notes a click on a hit."""
    here = RepositoryVisit.enter(visit, name)
    identifier = here.call("GetRecord", identifier=visit.value("id")).record.identifier
    if (logged := _logged_search(here)).query:
        logged.opened(identifier, visit.number("position"))
    return visit.redirect(here.url("/record", id=identifier))


@page("/r/{name}/browse")
def browse(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    fields = [*(["concept"] if visit.thesaurus else []), *FIELDS]
    field, prefix, by_count = visit.value("field", fields[0]), visit.value("prefix"), bool(visit.value("by_count"))
    found = here.call(
        "BrowseRecords",
        field=field,
        prefix=prefix,
        by_count=by_count,
        language=here.terms,
        page_token=visit.value("page"),
    )
    return here.render("browse", fields=fields, field=field, found=found)


def _found(here: RepositoryVisit, concepts: dict[str, list[Any]], offset: int) -> Any:
    visit = here.visit
    all_of, any_of, none_of = ([f"<{concept.uri}>" for concept in concepts[way]] for way in _WAYS)
    parts = [*all_of, *([f"({' OR '.join(any_of)})"] if any_of else []), *(f"NOT {uri}" for uri in none_of)]
    filters = (parameter.partition(":") for parameter in visit.values("filter"))
    return here.call(
        "SearchRecords",
        text=visit.value("q"),
        concepts=" AND ".join(parts),
        scope=chosen_scope(visit),
        mapped_thesauri=[other.name for other in visit.call("ListThesauri").thesauri] if visit.value("mapped") else (),
        filters=[{"field": field, "value": value} for field, _, value in filters],
        facets=_FACETS,
        all_words=bool(visit.value("every")),
        descriptor_language=here.terms,
        details=True,
        limit=_PAGE_SIZE,
        offset=offset,
    )


def _concepts(here: RepositoryVisit, way: str) -> Iterator[Any]:
    for uri in here.visit.values(way)[:_MOST_CONCEPTS] if here.visit.thesaurus else ():
        yield here.visit.call("GetConcept", uri=uri, language=here.terms).concept


def _labeller(here: RepositoryVisit) -> Callable[[str, str], str]:
    def label(field: str, value: str) -> str:
        with suppress(NotFoundError):
            if field == "concept" and here.visit.thesaurus:
                return str(here.visit.call("GetConcept", uri=value, language=here.terms).concept.pref_label)
        return value

    return label


def _logged_search(here: RepositoryVisit) -> "LoggedSearch":
    """A cookie tells searchers apart. Those who keep none, as crawlers do not, count as one for each address."""
    from usefor_server.repositories.retrieval_log import LoggedSearch

    visit, fallback = here.visit, f"address {address(here.visit.request)}"
    session, query = visit.cookies.get("searcher")[:64], " ".join(visit.value("q").split())
    if not session:
        # One who arrives with a query keeps the name that it was logged under, so that their clicks find it.
        session = sha256(fallback.encode(errors="replace")).hexdigest() if query else secrets.token_urlsafe(16)
    visit.cookies.set("searcher", session, _SESSION_SECONDS)
    return LoggedSearch(application(visit.request), here.repository, session, query)

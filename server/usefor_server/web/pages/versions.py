"""Versions, their differences, and export."""

from typing import Any

from starlette.responses import Response

from usefor._export import WRITERS
from usefor_server.web import navigation
from usefor_server.web.routing import action, page
from usefor_server.web.sentences import Narrator
from usefor_server.web.visit import Visit

navigation.entry("manage", 20, "Versions", "/versions")
navigation.entry("manage", 31, "Export", "/export")

_PAGE_SIZE = 25


@page("/t/{thesaurus}/versions")
def versions(visit: Visit) -> Response:
    every, start = visit.call("ListVersions").versions, visit.number("page")
    return visit.render(
        "versions.html",
        versions=every[start : start + _PAGE_SIZE],
        token=start + _PAGE_SIZE if len(every) > start + _PAGE_SIZE else "",
        steps=_steps_by_version(visit),
        narrator=Narrator(visit),
    )


@action("/t/{thesaurus}/versions", "restore")
def restore(visit: Visit) -> Response:
    old = visit.number("version")
    new = visit.call("RestoreVersion", version=old).thesaurus.version
    told = visit.say("Version {old} is back in service, as version {new}.", old=old, new=new)
    return visit.redirect(visit.url("/versions"), told)


@page("/t/{thesaurus}/differences")
def differences(visit: Visit) -> Response:
    kinds = [f"CHANGE_KIND_{kind.upper()}" for kind in visit.values("kind")]
    found = _compared(visit, kinds=kinds, language=visit.value("language"), page_token=visit.value("page"))
    return visit.render("differences.html", found=found)


@page("/t/{thesaurus}/differences/migration")
def migration_table(visit: Visit) -> Response:
    found = _compared(visit, migration=True, language=visit.terms)
    name = f"{visit.thesaurus.name}-{found.old_version}-to-{found.new_version}.csv"
    return visit.download(found.migration_csv.encode(), "text/csv", name)


@page("/t/{thesaurus}/export")
def export_form(visit: Visit) -> Response:
    return visit.render("export.html", writers=WRITERS)


@action("/t/{thesaurus}/export", "export")
def export(visit: Visit) -> Response:
    flags = {name: bool(visit.value(name)) for name in ("inverses", "uneskos")}
    texts = {name: visit.value(name) for name in ("format", "language")}
    pieces = visit.call("ExportThesaurus", version=visit.number("version"), **flags, **texts)
    return visit.download_pieces(pieces)


def _compared(visit: Visit, **more: Any) -> Any:
    return visit.call("DiffVersions", old_version=visit.number("old"), new_version=visit.number("new"), **more)


def _steps_by_version(visit: Visit) -> dict[int, list[Any]]:
    """The decisions behind each version, from which its reason can be told in the reader's language."""
    steps: dict[int, list[Any]] = {}
    events = visit.call("ListHistory", page_size=1_000).events if visit.can("reader") else []
    restores = {event.version for event in events if event.action == "restored"}
    for event in events:
        if event.proposal_id and event.action in ("accepted", "undone") and event.version not in restores:
            steps.setdefault(event.version, []).append(event)
    return steps

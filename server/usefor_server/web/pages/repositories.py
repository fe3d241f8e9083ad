"""The list of repositories, and filling, exporting and deleting one."""

from typing import Any

from starlette.responses import Response

from usefor_server.web import navigation
from usefor_server.web.fields import column_meanings, require_confirmation
from usefor_server.web.repository import RepositoryVisit
from usefor_server.web.routing import action, page
from usefor_server.web.visit import FormError, Visit

navigation.entry("site", 20, "Repositories", "/r")
navigation.entry("browse", 80, "Records", "/records")

_FORMATS = {"turtle": "Turtle", "rdfxml": "RDF/XML", "oai": "OAI-PMH", "csv": "CSV", "corpus": "JSON Lines"}


@page("/r")
@page("/t/{thesaurus}/records")
def repositories(visit: Visit) -> Response:
    thesauri = [visit.thesaurus] if visit.thesaurus else visit.call("ListThesauri").thesauri
    managed = [thesaurus for thesaurus in thesauri if visit.can("manager", thesaurus.name)]
    return visit.render("records/list.html", repositories=visit.call("ListRepositories").repositories, managed=managed)


@action("/r", "create")
@action("/t/{thesaurus}/records", "create")
def create(visit: Visit) -> Response:
    name = visit.value("name").strip()
    if any(other.name == name for other in visit.call("ListRepositories", thesaurus="").repositories):
        raise FormError(visit.say("There is already a repository named {name}.", name=name))
    visit.call(
        "SetRepository", repository=name, thesaurus=visit.value("thesaurus"), language=visit.value("language").strip()
    )
    return visit.redirect(f"/r/{name}/manage", visit.say("The repository is ready for its records."))


@page("/r/{name}/manage")
def manage(visit: Visit, name: str, report: Any = None) -> Response:
    here = RepositoryVisit.enter(visit, name, "editor")
    managed = [found for found in visit.call("ListThesauri").thesauri if visit.can("manager", found.name)]
    return here.render("manage", report=report, managed=managed)


@action("/r/{name}/manage", "import", takes_files=True)
def import_file(visit: Visit, name: str) -> Response:
    RepositoryVisit.enter(visit, name)
    columns = column_meanings(visit)
    confirms, encoding = bool(visit.value("confirm_subjects")), visit.value("encoding").strip()
    answer = visit.upload(
        "ImportRecords", repository=name, columns=columns, encoding=encoding, confirm_subjects=confirms
    )
    return manage(visit, name, answer.report)


@action("/r/{name}/manage", "harvest")
def harvest(visit: Visit, name: str) -> Response:
    here, hours = RepositoryVisit.enter(visit, name), visit.decimal("hours") if visit.value("hours") else None
    answer = here.call("HarvestRecords", url=visit.value("url").strip(), set=visit.value("set"), interval_hours=hours)
    return manage(visit, name, answer.report)


@action("/r/{name}/manage", "forget")
def forget(visit: Visit, name: str) -> Response:
    RepositoryVisit.enter(visit, name).call("RemoveHarvestSource", url=visit.value("url"), set=visit.value("set"))
    return visit.redirect(message=visit.say("Saved."))


@action("/r/{name}/manage", "train")
def train(visit: Visit, name: str) -> Response:
    count = RepositoryVisit.enter(visit, name).call("TrainOnRecords").record_count
    return visit.redirect(message=visit.say("Learned from {n} record.|Learned from {n} records.", n=count))


@action("/r/{name}/manage", "set")
def set_repository(visit: Visit, name: str) -> Response:
    here, private = RepositoryVisit.enter(visit, name), bool(visit.value("private"))
    settings = {"thesaurus": visit.value("thesaurus"), "language": visit.value("language").strip()}
    here.call("SetRepository", **settings, private=None if private == here.repository.private else private)
    return visit.redirect(message=visit.say("Saved."))


@action("/r/{name}/manage", "delete")
def delete(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    require_confirmation(visit, name)
    here.call("RemoveRepository")
    return visit.redirect("/r", visit.say("{name} has been deleted.", name=name))


@page("/r/{name}/export")
def export(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    if not visit.value("format"):
        return here.render("export", formats=_FORMATS)
    pieces = here.call("ExportRecords", format=visit.value("format"), confirmed_only=bool(visit.value("confirmed")))
    return visit.download_pieces(pieces)

"""Adding a thesaurus, and importing a new edition of one."""

from typing import Any

from starlette.responses import Response

from usefor_server import demo
from usefor_server.web import navigation
from usefor_server.web.fields import column_meanings
from usefor_server.web.routing import action, page
from usefor_server.web.sentences import Narrator
from usefor_server.web.visit import FormError, Visit

navigation.entry("manage", 30, "Import", "/import", "manager")


@page("/new", "administrator")
def new_form(visit: Visit) -> Response:
    return visit.render("new.html")


@action("/new", "import", takes_files=True)
def import_new(visit: Visit) -> Response:
    return _import(visit, thesaurus=_unused(visit, visit.value("name").strip()), private=bool(visit.value("private")))


@action("/new", "create")
def create(visit: Visit) -> Response:
    texts = {name: visit.value(name).strip() for name in ("title", "language", "namespace")}
    name = visit.value("name").strip()
    visit.call("CreateThesaurus", thesaurus=name, private=bool(visit.value("private")), **texts)
    return visit.redirect(f"/t/{name}", visit.say("The thesaurus is ready for its first concept."))


@action("/new", "example")
def add_example(visit: Visit) -> Response:
    from usefor_server.demo.searches import searches

    name = _unused(visit, "demo")
    visit.call("ImportThesaurus", thesaurus=name, content=demo.THESAURUS.read_bytes(), file_name=demo.THESAURUS.name)
    visit.call("RecordSearches", thesaurus=name, events=searches())
    visit.call("Learn", thesaurus=name)
    told = visit.say("These suggestions were learned from an invented search log. Try deciding them.")
    return visit.redirect(f"/t/{name}/review", told)


@page("/t/{thesaurus}/import", "manager")
def edition_form(visit: Visit) -> Response:
    return visit.render("import.html")


@action("/t/{thesaurus}/import", "import", takes_files=True)
def import_edition(visit: Visit) -> Response:
    return _import(visit, discard_local_changes=bool(visit.value("discard_local_changes")))


def _import(visit: Visit, **options: Any) -> Response:
    texts = {name: visit.value(name).strip() for name in ("language", "encoding", "base", "sheet")}
    result = visit.upload("ImportThesaurus", columns=column_meanings(visit), **texts, **options)
    visit.thesaurus = result.thesaurus
    return visit.render("imported.html", result=result, narrator=Narrator(visit))


def _unused(visit: Visit, name: str) -> str:
    """An import under a name that is in use would replace that thesaurus."""
    if any(other.name == name for other in visit.call("ListThesauri").thesauri):
        raise FormError(visit.say("There is already a thesaurus named {name}.", name=name))
    return name

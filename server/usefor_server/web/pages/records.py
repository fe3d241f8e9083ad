"""A record's page, where it is indexed and linked, and the form that adds or edits one."""

import re
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

from starlette.responses import Response

from usefor_server.repositories.dublin_core import ELEMENTS, INVERSES
from usefor_server.repositories.record import Value, plain
from usefor_server.web.fields import chosen_scope
from usefor_server.web.picking import picked
from usefor_server.web.proposing import preview, wants_preview
from usefor_server.web.repository import RepositoryVisit
from usefor_server.web.routing import action, page
from usefor_server.web.visit import FormError, Visit

_SIMILAR = 6
_FIRST_LINES = ("title", "creator", "date", "description", "subject", "identifier")


@page("/r/{name}/record")
def record(visit: Visit, name: str) -> Response:
    here, identifier = RepositoryVisit.enter(visit, name), visit.value("id")
    scope = chosen_scope(visit)
    return here.render(
        "record",
        record=here.call("GetRecord", identifier=identifier, language=here.terms).record,
        similar=here.call(
            "FindSimilarRecords", identifier=identifier, scope=scope, limit=_SIMILAR, language=here.terms
        ).records,
        basket=_basket(visit),
        elements=ELEMENTS,
        relations=INVERSES,
        plain=plain,
    )


@action("/r/{name}/record", "index")
def index(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    change = {decision: visit.values(decision) for decision in ("confirm", "reject", "reset")}
    if visit.thesaurus:
        change["confirm"] += filter(None, [picked(visit, "concept")])
        change["confirm"] += [concept.uri for concept in _basket(visit)] if visit.value("basket") else []
    if not any(change.values()):
        raise FormError(visit.say("Name the concept first."))
    return _submit(here, change, visit.can("editor"))


@action("/r/{name}/record", "link")
def link(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    other = {"relation": visit.value("relation"), "identifier": visit.value("target").strip()}
    return _submit(here, {"unlink" if visit.value("unlink") else "link": [other]}, visit.can("editor"))


@page("/r/{name}/edit")
def form(visit: Visit, name: str, previewed: Any = None) -> Response:
    here, identifier = RepositoryVisit.enter(visit, name, "author"), visit.value("id")
    found = here.call("GetRecord", identifier=identifier).record if identifier else None
    values = [Value(v.element, v.text, v.language, v.qualifier) for v in found.values] if found else []
    lines = sorted(values, key=lambda value: ELEMENTS.index(value.element)) or [Value(x, "") for x in _FIRST_LINES]
    return here.render(
        "edit",
        record=found,
        lines=_lines(visit) or lines,
        marks={element: visit.value(f"was_{element}", _mark(values, element)) for element in ELEMENTS},
        elements=ELEMENTS,
        previewed=previewed,
    )


@action("/r/{name}/edit", "save")
def save(visit: Visit, name: str) -> Response:
    """Only the elements that were touched are sent, so what someone else changed meanwhile stays."""
    here, values = RepositoryVisit.enter(visit, name), [line for line in _lines(visit) if line.text]
    touched = [element for element in ELEMENTS if _mark(values, element) != visit.value(f"was_{element}")]
    if not touched:
        raise FormError(visit.say("You have not changed anything."))
    change: dict[str, Any] = {"elements": touched, "values": [v._asdict() for v in values if v.element in touched]}
    if not visit.value("id"):
        change |= {"action": "RECORD_ACTION_ADD", "identifier": visit.value("identifier").strip()}
    if visit.thesaurus and wants_preview(visit):
        whole = {"repository": name, "identifier": visit.value("id"), **change}
        return form(visit, name, preview(visit, [{"record": whole}]))
    return _submit(here, change, visit.value("intent") == "apply")


@action("/r/{name}/edit", "remove")
def remove(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    return _submit(here, {"action": "RECORD_ACTION_REMOVE"}, visit.can("editor"), once_applied=here.url())


def _submit(here: RepositoryVisit, change: dict[str, Any], accept: bool, once_applied: str = "") -> Response:
    """Whoever has to wait for review stays on the record, to go on with it."""
    visit, _, identifier = here.visit, here.visit.say, here.visit.value("id")
    changes = [{"identifier": identifier, **change}]
    answer = here.call("ChangeRecords", changes=changes, reason=visit.value("reason"), accept=accept)
    proposal = answer.proposal.id
    if not answer.applied:
        visit.tell(_("Your proposal is waiting for review."), proposal)
        return visit.redirect(here.url("/record", id=identifier) if identifier else here.url())
    visit.tell(_("The change is in service."), proposal, (proposal,) if proposal else ())
    return visit.redirect(once_applied or here.url("/record", id=answer.identifiers[0]))


def _lines(visit: Visit) -> list[Value]:
    """As the form was sent."""
    sent = {name: value for name, value in visit.form.items() if isinstance(value, str)}
    starts = (found[1] for name in sent if (found := re.fullmatch(r"(line\d+_)text", name)))
    parts = ([sent.get(start + part, "").replace("\r\n", "\n").strip() for part in Value._fields] for start in starts)
    return [Value(*line) for line in parts]


def _mark(values: Iterable[Value], element: str) -> str:
    own = [value._replace(text=value.text.replace("\r", "\n")) for value in values if value.element == element]
    return sha256(repr(own).encode()).hexdigest()[:12]


def _basket(visit: Visit) -> Any:
    return visit.call("GetBasket", language=visit.terms).concepts if visit.thesaurus and visit.can("author") else []

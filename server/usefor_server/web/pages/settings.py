"""A thesaurus's settings, and who has which role in it."""

from starlette.responses import Response

from usefor_server.web import navigation
from usefor_server.web.fields import require_confirmation
from usefor_server.web.routing import action, page
from usefor_server.web.visit import Visit

navigation.entry("manage", 40, "Team", "/team", "reader")
navigation.entry("manage", 50, "Settings", "/settings", "manager")


@page("/t/{thesaurus}/settings", "manager")
def settings(visit: Visit) -> Response:
    groups = visit.call("ListUsers").user_groups
    return visit.render("settings.html", settings=visit.call("GetSettings").settings, groups=groups)


@action("/t/{thesaurus}/settings", "save")
def save(visit: Visit) -> Response:
    values = {
        "private": bool(visit.value("private")),
        "policy": f"REVIEW_POLICY_{visit.value('policy').upper()}",
        "assignment": f"ASSIGNMENT_{visit.value('assignment').upper()}",
        "auto_swap_confidence": visit.decimal("auto_swap_confidence") / 100,
        **{name: visit.value(name).strip() for name in ("consensus_group", "namespace")},
        **{name: visit.number(name) for name in ("approvals", "learn_interval_hours", "log_retention_days")},
    }
    visit.call("UpdateSettings", settings=values, fields=list(values))
    return visit.redirect(message=visit.say("Saved."))


@action("/t/{thesaurus}/settings", "remove")
def remove(visit: Visit) -> Response:
    require_confirmation(visit, name := visit.thesaurus.name)
    visit.call("RemoveThesaurus")
    return visit.redirect("/", visit.say("{name} has been deleted.", name=name))


@page("/t/{thesaurus}/team")
def team(visit: Visit) -> Response:
    grants = visit.call("ListRoles").grants
    return visit.render("team.html", grants=grants, people=visit.call("ListUsers") if visit.can("manager") else None)


@action("/t/{thesaurus}/team", "grant")
def grant(visit: Visit) -> Response:
    kind, _, name = visit.value("holder").partition(":")
    role = "unspecified" if visit.value("revoke") else visit.value("role")
    visit.call("SetRole", grant={"user_group" if kind == "group" else "user": name, "role": f"ROLE_{role.upper()}"})
    return visit.redirect(message=visit.say("Saved."))

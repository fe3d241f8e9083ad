"""Reads the fields that several forms have."""

from usefor_server.web.visit import FormError, Visit

SCOPES = ("unspecified", "exact", "hierarchical", "associative", "complete")


def chosen_scope(visit: Visit) -> str:
    return f"SCOPE_{(visit.value('scope') or SCOPES[0]).upper()}"


def column_meanings(visit: Visit) -> dict[str, str]:
    lines = [line.rpartition("=") for line in visit.value("columns").splitlines() if line.strip()]
    if not all(header.strip() and meaning.strip() for header, _, meaning in lines):
        raise FormError(visit.say("Give each column on a line of its own, as: header = meaning."))
    return {header.strip(): meaning.strip() for header, _, meaning in lines}


def require_confirmation(visit: Visit, name: str) -> None:
    if visit.value("confirmation").strip() != name:
        raise FormError(visit.say("To delete it, type its name: {name}", name=name))

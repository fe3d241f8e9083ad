"""Says in the reader's language what a proposal changes, and why it was suggested."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from usefor import NotFoundError, PermissionDeniedError
from usefor_server.web.rendering import enum_name, short_property
from usefor_server.web.resources import resource_at
from usefor_server.web.translation import Translator
from usefor_server.web.visit import Visit

_CHANGES_TOLD = 3
_MAX_QUOTED_CHARACTERS = 80
_LABEL_FIELDS = {"preferred": "descriptor", "hidden": "hidden label"}

Naming = Callable[[str], str]
"""Gives the descriptor of a URI."""


@dataclass
class Narrator:
    """Serves one page, and remembers what it has looked up for it."""

    visit: Visit
    _names: dict[tuple[str, str, str], str] = field(default_factory=dict)
    _proposals: dict[int, Any] = field(default_factory=dict)

    def for_many_events(self) -> "Narrator":
        """Lists the open proposals at once, since asking for one by its number tries it out, which takes longer."""
        listed = self.visit.call("ListProposals", statuses=["PROPOSAL_STATUS_OPEN"], page_size=300).proposals
        self._proposals |= {proposal.id: proposal for proposal in listed}
        return self

    def proposal(self, proposal: Any) -> str:
        language = proposal.language or (self.visit.terms if self.visit.thesaurus else self.visit.language)
        return proposal_sentence(self.visit.say, proposal, partial(self._name, proposal.thesaurus, language))

    def event(self, event: Any) -> str:
        """Of a step in a history or a notice, which carry only an English summary."""
        if event.proposal_id and event.proposal_id not in self._proposals:
            with suppress(NotFoundError, PermissionDeniedError):
                self._proposals[event.proposal_id] = self.visit.call("GetProposal", id=event.proposal_id).proposal
        if proposal := self._proposals.get(event.proposal_id):
            return self.proposal(proposal)
        return self.visit.say.message(event.summary) or str(event.summary)

    def evidence(self, proposal: Any) -> str:
        _, kind, evidence = self.visit.say, enum_name(proposal, "kind"), proposal.evidence
        if kind == "swap" and len(evidence.labels) == 2:
            old, new = evidence.labels
            return _("evidence.swap", new=new.label, old=old.label, n=new.capacity, m=_.number(old.capacity))
        if known := _.message(proposal.reason):
            return known
        if kind in ("entry_term", "misspelling", "gap"):
            return _(f"evidence.{kind}", text=proposal.proposed_label, n=evidence.strength)
        return str(proposal.reason)

    def _name(self, thesaurus: str, language: str, uri: str) -> str:
        if (key := (thesaurus, language, uri)) not in self._names:
            try:
                self._names[key] = resource_at(self.visit, uri, thesaurus=thesaurus, language=language)[1].pref_label
            except NotFoundError:
                self._names[key] = uri
        return self._names[key]


def proposal_sentence(_: Translator, proposal: Any, name_in_thesaurus: Naming) -> str:
    kind = enum_name(proposal, "kind")
    if kind == "record":
        return _.message(proposal.summary) or str(proposal.summary)
    if kind == "swap" and proposal.current_label:
        return _("Prefer “{new}” to “{old}”", new=proposal.proposed_label, old=proposal.current_label)
    created = (new for change in proposal.changes for new in (change.add_concept, change.add_group))
    new_names = {new.uri: new.labels[0].text for new in created if new.labels}

    def name(uri: str) -> str:
        return new_names.get(uri) or name_in_thesaurus(uri)

    told = [_change_sentence(_, change, name) for change in proposal.changes[:_CHANGES_TOLD]]
    if more := len(proposal.changes) - len(told):
        told.append(_("and {n} more change|and {n} more changes", n=more))
    return "; ".join(told)


def _change_sentence(_: Translator, change: Any, name: Naming) -> str:
    kind = change.WhichOneof("kind")
    details = getattr(change, kind)
    what, text = _fact(kind, details, name)
    return _(
        f"change.{kind}",
        name=name(details.uri),
        field=_.named("field", what),
        text=text if len(text) <= _MAX_QUOTED_CHARACTERS else text[:_MAX_QUOTED_CHARACTERS] + "…",
        new_text=getattr(details, "new_text", ""),
    )


def _fact(kind: str, details: Any, name: Naming) -> tuple[str, str]:
    """The field that a change touches, and the text that it puts there or takes away."""
    match kind.partition("_")[2] or kind:
        case "label" if kind == "add_label":
            return _LABEL_FIELDS.get(enum_name(details, "kind"), "entry term"), details.text
        case "label" | "descriptor":
            return "", details.text
        case "note":
            return details.kind or "scopeNote", details.text
        case "notation":
            return "notation", details.notation
        case "link":
            return short_property(details.property), name(details.target)
        case "metadata":
            return short_property(details.property), details.value
        case "member":
            return "", name(details.member)
        case "merge":
            return "", name(details.into)
        case "relation":
            return short_property(details.refines or "related"), next((x.text for x in details.labels), details.uri)
    return "", ""

"""The editing form, as rows: from a resource, back from the browser, and into changes.

Each row carries what it held when the form was opened, so only what this person altered is proposed, and what
someone else did meanwhile stays.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import msgspec

from usefor._model.language_tags import primary
from usefor_server.web.picking import picked
from usefor_server.web.proposing import Change
from usefor_server.web.rendering import enum_name, short_property
from usefor_server.web.resources import Kind
from usefor_server.web.visit import FormError, Visit

Values = dict[str, str]

SECTIONS: dict[Kind, tuple[str, ...]] = {
    "concept": ("label", "link", "note", "notation", "mapping", "group"),
    "group": ("label", "member", "note", "notation", "group"),
    "scheme": ("label", "metadata", "note"),
}
_PICKED = ("link", "member")
_BLANK = {"text": "", "kind": "", "language": "", "name": "", "position": "", "refinement": ""}
_REMOVE, _RENAME, _PROMOTE, _DEMOTE, _ADD = range(5)
_FIELD = re.compile(r"([a-z]+)\.([0-9]{1,6})\.([a-z]+)")


@dataclass(frozen=True)
class Row:
    """In `now`, `text` is the label, note or value, or the URI at the far end; `kind` is its kind or property."""

    section: str
    index: int
    now: Values
    was: Values | None = None
    removed: bool = False

    def field(self, name: str) -> str:
        return f"{self.section}.{self.index}.{name}"

    @property
    def was_json(self) -> str:
        return msgspec.json.encode({name: value for name, value in (self.was or {}).items() if value}).decode()


Sheet = dict[str, list[Row]]


def sheet_of(kind: Kind, stated: dict[str, list[Values]], new: dict[str, list[Values]] | None = None) -> Sheet:
    sheet: Sheet = {section: [] for section in SECTIONS[kind]}
    for section, rows in sheet.items():
        rows += [Row(section, i, _BLANK | values, _BLANK | values) for i, values in enumerate(stated.get(section, ()))]
        rows += [Row(section, i, _BLANK | values) for i, values in enumerate((new or {}).get(section, ()), len(rows))]
    return sheet


def with_blank_rows(sheet: Sheet, language: str) -> Sheet:
    def blank(section: str, rows: list[Row]) -> list[Row]:
        if rows and not rows[-1].was and not rows[-1].now["text"] and rows[-1].now["kind"] != "preferred":
            return []
        values = {
            "language": "" if section == "metadata" else language,
            "kind": "alternative" if section == "label" else "",
        }
        return [Row(section, rows[-1].index + 1 if rows else 0, _BLANK | values)]

    return {section: rows + blank(section, rows) for section, rows in sheet.items()}


def statements(kind: Kind, resource: Any, language: str) -> dict[str, list[Values]]:
    """Those in `language` come first. Change notes are history, and not for editing."""

    def by_language(texts: Any) -> list[Any]:
        return sorted(texts, key=lambda text: (primary(text.language) != language, text.language))

    labels, notes = by_language(resource.labels), by_language(x for x in resource.notes if x.kind != "changeNote")
    stated = {
        "label": [{"text": x.text, "language": x.language, "kind": enum_name(x, "kind")} for x in labels],
        "note": [{"text": x.text, "language": x.language, "kind": x.kind} for x in notes],
        "notation": [{"text": notation} for notation in getattr(resource, "notations", ())],
    }
    if kind == "scheme":
        stated["metadata"] = [
            {"text": x.value, "language": x.language, "kind": short_property(x.property)} for x in resource.metadata
        ]
    if kind == "concept":
        stated["link"] = list(_links(resource))
        stated["mapping"] = [{"text": x.target, "kind": short_property(x.property)} for x in resource.mappings]
        stated["group"] = [{"text": group.uri, "name": group.pref_label} for group in resource.groups]
    return stated


def _links(concept: Any) -> Iterator[Values]:
    """A refined relation is on the row of the plain one, whose removal takes both away."""
    refined = {link.target: link for link in concept.relations}
    for plain in ("broader", "narrower", "related"):
        for other in getattr(concept, plain):
            refinement = short_property(refined.pop(other.uri).property) if other.uri in refined else ""
            yield {"text": other.uri, "kind": plain, "name": other.pref_label, "refinement": refinement}
    for link in refined.values():
        yield {"text": link.target, "kind": short_property(link.property), "name": link.target_label}


def sent_sheet(visit: Visit, kind: Kind) -> Sheet:
    sent: dict[tuple[str, int], Values] = {}
    for name, value in visit.form.multi_items():
        if (found := _FIELD.fullmatch(name)) and found[1] in SECTIONS[kind] and isinstance(value, str):
            sent.setdefault((found[1], int(found[2])), {})[found[3]] = value.replace("\r\n", "\n").strip()
    sheet: Sheet = {section: [] for section in SECTIONS[kind]}
    for (section, index), values in sorted(sent.items()):
        try:
            was = _BLANK | msgspec.json.decode(values.pop("was"), type=Values) if "was" in values else None
        except msgspec.DecodeError:
            raise FormError(visit.say("The form could not be read.")) from None
        removed = bool(values.pop("remove", ""))
        sheet[section].append(Row(section, index, (was or _BLANK) | values, was, removed))
    return sheet


def changes_of(visit: Visit, uri: str, sheet: Sheet) -> list[Change]:
    """Removals come first, so that a concept can be moved under what was its narrower term."""
    removals, additions = [], []
    for row in (row for section, rows in sheet.items() if section != "label" for row in rows):
        name, details = _STATEMENTS[row.section]
        if row.was and not row.removed and _says_the_same(row.was, row.now):
            continue
        if row.was:
            removals.append({f"remove_{name}": details(uri, row.was)})
        if row.now["text"] and not row.removed:
            text = picked(visit, row.field("text")) if row.section in _PICKED and not row.was else row.now["text"]
            added = details(uri, row.now | {"text": text})
            if row.now["position"]:
                added["position"] = visit.number(row.field("position"))
            additions.append({f"add_{name}": added})
    return [*_label_changes(uri, sheet["label"]), *removals, *additions]


def _says_the_same(was: Values, now: Values) -> bool:
    """A browser rewrites the ends of lines."""
    return all(was[name].strip().splitlines() == now[name].splitlines() for name in _BLANK)


_STATEMENTS: dict[str, tuple[str, Callable[[str, Values], dict[str, Any]]]] = {
    "note": ("note", lambda uri, v: {"uri": uri, "kind": v["kind"], "text": v["text"], "language": v["language"]}),
    "notation": ("notation", lambda uri, v: {"uri": uri, "notation": v["text"]}),
    "link": ("link", lambda uri, v: {"uri": uri, "property": v["kind"], "target": v["text"]}),
    "mapping": ("link", lambda uri, v: {"uri": uri, "property": v["kind"], "target": v["text"]}),
    "group": ("member", lambda uri, v: {"uri": v["text"], "member": uri}),
    "member": ("member", lambda uri, v: {"uri": uri, "member": v["text"]}),
    "metadata": (
        "metadata",
        lambda uri, v: {"uri": uri, "property": v["kind"], "value": v["text"], "language": v["language"]},
    ),
}


def _label_changes(uri: str, rows: list[Row]) -> list[Change]:
    """In an order that never leaves the concept without a descriptor, or with one text twice."""
    rows = _typed_over_as_swaps(rows)
    succeeded = {row.now["language"] for row in rows if _is_promoted(row)}
    steps = [step for row in rows for step in _label_steps(row, row.now["language"] in succeeded)]
    return [{name: {"uri": uri, **details}} for _, name, details in sorted(steps, key=lambda step: step[0])]


def _typed_over_as_swaps(rows: list[Row]) -> list[Row]:
    """To type one of a concept's other terms over its descriptor is to make that term the descriptor."""
    kept = [(row, row.was) for row in rows if row.was and not row.removed]
    meant: dict[int, Values] = {}
    for descriptor, old in (pair for pair in kept if pair[1]["kind"] == "preferred"):
        for other, was in (pair for pair in kept if pair[1]["kind"] != "preferred"):
            is_typed_over = (was["text"], was["language"]) == (descriptor.now["text"], old["language"])
            if is_typed_over and was["text"] != old["text"] and other.now["text"] in (was["text"], old["text"]):
                meant |= {descriptor.index: old, other.index: was | {"kind": "preferred"}}
    return [replace(row, now=meant.get(row.index, row.now)) for row in rows]


def _is_promoted(row: Row) -> bool:
    was_descriptor = row.was is not None and row.was["kind"] == "preferred"
    return row.now["kind"] == "preferred" and bool(row.now["text"]) and not row.removed and not was_descriptor


def _label_steps(row: Row, has_successor: bool) -> Iterator[tuple[int, str, Values]]:
    was, now = row.was, row.now
    label = {"text": now["text"], "language": now["language"]}
    if was and (row.removed or not now["text"]):
        yield _DEMOTE if was["kind"] == "preferred" else _REMOVE, "remove_label", label | {"text": was["text"]}
        return
    if was and was["text"] != now["text"]:
        yield _RENAME, "rename_label", label | {"text": was["text"], "new_text": now["text"]}
    # A descriptor that has a successor becomes an entry term by itself.
    kind = was and ("alternative" if was["kind"] == "preferred" and has_successor else was["kind"])
    if _is_promoted(row):
        yield _PROMOTE, "set_descriptor", label
    elif now["text"] and now["kind"] not in (kind, "preferred"):
        if was:
            yield _DEMOTE, "remove_label", label
        yield _ADD, "add_label", label | {"kind": f"LABEL_KIND_{now['kind'].upper()}"}

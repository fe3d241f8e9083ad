"""From records to SKOS."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import Enum, auto

import pyoxigraph as ox

from usefor._checkpoint import checkpoint
from usefor._formats.draft.finding import Finder
from usefor._formats.draft.meanings import EQUIVALENCES, LABELS, LINKS, REFERENCES, opposite, without_kind
from usefor._formats.draft.merging import merge
from usefor._formats.draft.minting import Mint
from usefor._formats.draft.records import Record, Role, Value
from usefor._formats.draft.stating import Stating
from usefor._formats.source import Source
from usefor._formats.wording import is_uri
from usefor._model.vocabulary import ISOTHES, SKOS

_AND = re.compile(r" (?:\+|&|AND|Y|I|ET) ")
_OR = re.compile(r" (?:OR|O|OU) ")
_MAX_CHAIN = 8


class Undefined(Enum):
    """What becomes of a term that a link names, but that has no record."""

    IMPLIED = auto()
    """A concept: in this format a term needs no record of its own."""
    ADDED = auto()
    """A concept, with a warning."""
    DANGLING = auto()
    """A warning, and no concept."""


class Draft:
    def __init__(self, source: Source, undefined: Undefined = Undefined.DANGLING) -> None:
        self.source = source
        self.mint = Mint(source.base)
        self._undefined = undefined
        self._records: list[Record] = []
        self._unread: Counter[str] = Counter()

    def add(self, record: Record) -> Record:
        if not len(self._records) % 5_000:
            checkpoint("Parsing")
        self._records.append(record)
        return record

    def skip(self, what: object, why: str) -> None:
        self.source.warn("skipped-record", f"{what} is skipped: {why}")

    def leave_unread(self, field: str) -> None:
        """For a field that has no counterpart in a thesaurus. One warning names them all."""
        self._unread[field] += 1

    def statements(self) -> Iterator[ox.Quad]:
        if self._unread:
            fields = ", ".join(f"{field} ({count:,})" for field, count in sorted(self._unread.items()))
            self.source.warn("unread-field", f"these have no counterpart in a thesaurus and are left out: {fields}")
        by_role: dict[Role, list[Record]] = defaultdict(list)
        for record in self._with_roles():
            by_role[record.role].append(record)
        if not by_role[Role.DESCRIPTOR] and not by_role[Role.ENTRY_TERM]:
            reason = next((f" ({w.message})" for w in self.source.warnings if w.kind == "skipped-record"), "")
            raise self.source.error(f"it holds no terms{reason}. Check that this is the thesaurus.")
        return _Resolution(self, by_role, self._undefined).statements()

    def _with_roles(self) -> Iterator[Record]:
        values = [value for record in self._records for value in record.values]
        entry_terms = {value.text for value in values if value.meaning in ("altLabel", "hiddenLabel", "usedFor+")}
        entry_terms -= {value.text for value in values if value.meaning in REFERENCES}
        for record in self._records:
            if record.role not in (Role.GROUP, Role.SCHEME):
                _settle_role(record, entry_terms)
            is_identified = record.role is not Role.ENTRY_TERM and (record.id or record.uri)
            if record.name or is_identified or record.role is Role.SCHEME:
                yield record
            else:
                self.skip(record.place, "it has no term")


def _settle_role(record: Record, entry_terms: set[str]) -> None:
    if record.having(*LINKS):
        # A descriptor and an entry term that differ only in another language come out as one record that uses itself.
        record.values = [value for value in record.values if (value.meaning, value.text) != ("use", record.name)]
    meanings = {value.meaning for value in record.values}
    if "deprecated" in meanings and record.role is not Role.ENTRY_TERM:
        record.role = Role.DESCRIPTOR
        record.values = [v._replace(meaning="replacedBy") if v.meaning in EQUIVALENCES else v for v in record.values]
    elif not meanings.isdisjoint(EQUIVALENCES):
        record.role = Role.ENTRY_TERM
    elif record.role is Role.UNSTATED:
        # Some files list every term, and tell entry terms apart only by the UF of their descriptors.
        is_entry = not (meanings or record.id or record.uri) and record.name in entry_terms
        record.role = Role.GROUP if "member" in meanings else Role.ENTRY_TERM if is_entry else Role.DESCRIPTOR


class _Resolution:
    def __init__(self, draft: Draft, by_role: dict[Role, list[Record]], undefined: Undefined) -> None:
        self._draft, self._undefined = draft, undefined
        self._warn = draft.source.warn
        self._state = Stating(draft.mint, draft.source.language)
        concepts, groups = merge(by_role[Role.DESCRIPTOR], draft.mint), merge(by_role[Role.GROUP], draft.mint, "group")
        self._merged = concepts | groups
        self._concepts, self._groups = list(dict.fromkeys(concepts.values())), list(dict.fromkeys(groups.values()))
        self._entries, self._schemes = by_role[Role.ENTRY_TERM], by_role[Role.SCHEME]
        self._find_concept, self._find_group = Finder(self._concepts), Finder(self._groups)
        self._find_entry = Finder(self._entries)
        self._stated_links = {
            (record.name, without_kind(value.meaning), value.text)
            for record in self._concepts
            for value in record.having(*LINKS, "group")
        }
        self._used_for: dict[str, list[tuple[Record, Value]]] = defaultdict(list)
        for record in self._concepts:
            for value in record.having("altLabel", "hiddenLabel", "usedFor+"):
                self._used_for[value.text].append((record, value))

    def statements(self) -> Iterator[ox.Quad]:
        for entry in self._entries:
            yield from self._entry_term(entry)
        yield from self._compounds_stated_by_descriptors()
        # Resolving a link may add a concept or a group, so the links go first.
        for record in [*self._concepts, *self._groups]:
            for value in record.values:
                if value.is_link:
                    yield from self._link(record, value)
        schemes = [scheme.uri or self._draft.mint.from_name(scheme.name, "scheme") for scheme in self._schemes]
        for uri, scheme in zip(schemes, self._schemes, strict=True):
            yield from self._state.resource(uri, scheme, SKOS + "ConceptScheme")
        for count, record in enumerate([*self._concepts, *self._groups]):
            if not count % 5_000:
                checkpoint("Parsing")
            types = (
                (SKOS + "Collection", ISOTHES + "ConceptGroup") if record.role is Role.GROUP else (SKOS + "Concept",)
            )
            yield from self._state.resource(record.uri, record, *types)
            if len(schemes) == 1:
                yield self._state.link(record.uri, SKOS + "inScheme", schemes[0])

    def _link(self, record: Record, link: Value) -> Iterator[ox.Quad]:
        state = self._state
        if link.meaning == "group" or (record.role is Role.GROUP and link.meaning in ("broader", "narrower")):
            yield from self._group_link(record, link)
            return
        names = (SKOS + "member",) if link.meaning == "member" else LINKS.get(link.meaning)
        names = names or (link.meaning if ":" in link.meaning else self._draft.mint.property(link.meaning),)
        targets = self._targets(record, link)
        if len(targets) > 1:
            # Whichever homograph states the same link from its own side has settled it.
            if (targets[0].name, opposite(link.meaning), record.name) not in self._stated_links:
                places = " and ".join(target.place for target in targets[:5])
                self._warn(
                    "ambiguous-link", f'{record}: {link.meaning} "{link.text}" is left out, as it could be {places}'
                )
            return
        if uri := targets[0].uri if targets else next(filter(is_uri, (link.id, link.text)), ""):
            yield from (state.link(record.uri, name, uri) for name in names)
        else:
            called = " ".join(filter(None, (link.id, link.text and f'"{link.text}"')))
            self._warn("unresolved-link", f"{record}: {link.meaning} {called} is left out, as it is not in the file")

    def _group_link(self, record: Record, link: Value) -> Iterator[ox.Quad]:
        found = [self._merged[link.target]] if link.target in self._merged else self._find_group.exactly(link)
        if not found and is_uri(link.text):
            yield self._state.link(record.uri, self._draft.mint.property("group"), link.text)
            return
        for group in found or [self._implied(Record(record.place, link.text, link.language, link.id, role=Role.GROUP))]:
            whole, part = (record, group) if link.meaning == "narrower" else (group, record)
            yield self._state.link(
                whole.uri, ISOTHES + "subGroup" if part.role is Role.GROUP else SKOS + "member", part.uri
            )

    def _targets(self, record: Record, link: Value) -> list[Record]:
        if found := self._known(link):
            return found
        # An entry term would be lost without its descriptor, so USE always gets one.
        is_wanted = self._undefined is not Undefined.DANGLING or (
            link.meaning in EQUIVALENCES and not link.text.isdigit()
        )
        if not is_wanted or not link.text or is_uri(link.text):
            return []
        if self._undefined is not Undefined.IMPLIED:
            self._warn(
                "undefined-term", f'{record}: {link.meaning} "{link.text}" has no record; it is taken as a descriptor'
            )
        return [self._implied(Record(record.place, link.text, link.language, link.id, role=Role.DESCRIPTOR))]

    def _known(self, link: Value) -> list[Record]:
        """The descriptors that a link names, directly or through entry terms."""
        links, seen = [link], set()
        for _ in range(_MAX_CHAIN):
            found: list[Record] = []
            for step in links:
                found += [self._merged.get(step.target, step.target)] if step.target else self._named(step)
            if concepts := [record for record in found if record.role is Role.DESCRIPTOR]:
                return list(dict.fromkeys(concepts))
            links = [value for entry in dict.fromkeys(found) if entry not in seen for value in entry.having("use")]
            seen.update(found)
        return []

    def _named(self, link: Value) -> list[Record]:
        concepts = self._find_concept
        return (
            concepts.exactly(link)
            or [e for e in self._find_entry.exactly(link) if e.having("use")]
            or concepts.loosely(link)
        )

    def _implied(self, record: Record) -> Record:
        is_group = record.role is Role.GROUP
        merge([record], self._draft.mint, "group" if is_group else "")
        (self._groups if is_group else self._concepts).append(record)
        (self._find_group if is_group else self._find_concept).add(record)
        return record

    def _entry_term(self, entry: Record) -> Iterator[ox.Quad]:
        alternatives, combinations = self._equivalents(entry)
        stated_here = bool(alternatives or combinations)
        used_for = self._used_for.get(entry.name, [])
        alternatives = alternatives if stated_here else [r for r, value in used_for if value.meaning != "usedFor+"]
        if not stated_here and not used_for:
            self._draft.skip(entry, "it is an entry term, but leads to no descriptor")
        for parts in combinations:
            yield from self._state.compound(entry.names(), parts)
        hidden_at = {record for record, value in used_for if value.meaning == "hiddenLabel"}
        for concept in alternatives:
            yield from self._state.entry_term(entry, concept, hidden=concept in hidden_at)
        # Rows often repeat, beside an entry term, what holds for its descriptor.
        for link in entry.having(*REFERENCES.difference(EQUIVALENCES)):
            if not any(link in concept.values for concept in alternatives):
                self._warn(
                    "skipped-link", f'{entry}: {link.meaning} "{link.text}" is left out, as this is an entry term'
                )

    def _equivalents(self, entry: Record) -> tuple[list[Record], list[list[Record]]]:
        """The descriptors that each stand for an entry term, and the sets that stand for it together."""
        alternatives: list[Record] = []
        together: list[Record] = []
        combinations = [together]
        for link in entry.having(*EQUIVALENCES):
            if parts := self._parts(link, _AND):
                combinations.append([found for part in parts for found in self._descriptors_for(entry, part)])
            else:
                found = [r for part in self._parts(link, _OR) or [link] for r in self._descriptors_for(entry, part)]
                (together if link.meaning == "use+" else alternatives).extend(found)
        # Some files list the parts one by one beside their combination.
        if len(combinations) == 2 and set(alternatives) == set(combinations[1]):
            alternatives = []
        alternatives += [parts[0] for parts in combinations if len(parts) == 1]
        return list(dict.fromkeys(alternatives)), [parts for parts in combinations if len(parts) > 1]

    def _descriptors_for(self, entry: Record, link: Value) -> list[Record]:
        found = self._targets(entry, link)
        if not found:
            self._warn(
                "unresolved-link", f'{entry}: USE "{link.text or link.id}" is left out, as it is not in the file'
            )
        if len(found) < 2:
            return found
        claiming = {record for record, _ in self._used_for.get(entry.name, ())}
        return [record for record in found if record in claiming or record.id == entry.id != ""] or found

    def _parts(self, link: Value, conjunction: re.Pattern[str]) -> list[Value]:
        """A conjunction may be part of a descriptor's name, so the name as a whole is tried first."""
        if not conjunction.search(link.text) or self._known(link):
            return []
        parts = [link._replace(text=text) for text in conjunction.split(link.text)]
        return parts if " + " in link.text or all(map(self._known, parts)) else []

    def _compounds_stated_by_descriptors(self) -> Iterator[ox.Quad]:
        with_use = {entry.name for entry in self._entries if entry.having(*EQUIVALENCES)}
        for text, uses in self._used_for.items():
            parts = {record: value for record, value in uses if value.meaning == "usedFor+"}
            if parts and text not in with_use:
                first, name = next(iter(parts.items()))
                if len(parts) > 1:
                    yield from self._state.compound([name], list(parts))
                else:
                    yield self._state.text(first.uri, LABELS["altLabel"], text, name.language)

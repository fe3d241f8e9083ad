"""Changes to single records. They reach here through the review workflow only."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from usefor import InvalidInputError, LimitError
from usefor_proto.v1 import changes_pb2
from usefor_proto.v1 import record_change_pb2 as pb
from usefor_server.repositories.access import repository_named
from usefor_server.repositories.dublin_core import INVERSES, checked, checked_element, tidied
from usefor_server.repositories.indexing import Indexer, in_use, with_language
from usefor_server.repositories.messages import label_of, value_message, value_of
from usefor_server.repositories.record import Record
from usefor_server.repositories.store import RecordStore, RemovedBy, Stored
from usefor_server.services.call import Call
from usefor_server.shelf import Edition
from usefor_server.store.catalog import Entry

_MAX_ITEMS = 1_000
_VERBS = {
    pb.RECORD_ACTION_UNSPECIFIED: "Edit",
    pb.RECORD_ACTION_ADD: "Add",
    pb.RECORD_ACTION_REMOVE: "Remove",
    pb.RECORD_ACTION_RESTORE: "Restore",
}
_OPPOSITES = {
    pb.RECORD_ACTION_ADD: pb.RECORD_ACTION_REMOVE,
    pb.RECORD_ACTION_RESTORE: pb.RECORD_ACTION_REMOVE,
    pb.RECORD_ACTION_REMOVE: pb.RECORD_ACTION_RESTORE,
}

_Link = tuple[str, str]
"""A relation, and the identifier of the other record."""
_Fact = tuple[str, str, str, str]


def preview(call: Call, entry: Entry, change: pb.RecordChange) -> tuple[str, changes_pb2.Difference]:
    edit = _edit_in(call, entry, change)
    # This loads what indexing needs, which must not happen inside the deciding transaction.
    Indexer(call.app, edit.store.repository).indexed(edit.after)
    return edit.sentence(), edit.difference()


def apply(call: Call, entry: Entry, change: pb.RecordChange) -> pb.RecordChange:
    return _edit_in(call, entry, change).apply(call)


def apply_unreviewed(call: Call, store: RecordStore, changes: Sequence[pb.RecordChange]) -> list[str]:
    """For a repository with no thesaurus, which has no reviewers. Gives the identifiers of the records."""
    if len(changes) > _MAX_ITEMS:
        raise LimitError(f"A request can hold {_MAX_ITEMS:,} changes, and this has {len(changes):,}. Split it.")
    with call.app.database.transaction():
        return [_edit(store, None, change).apply(call).identifier for change in changes]


@dataclass(frozen=True)
class _Edit:
    store: RecordStore
    edition: Edition | None
    change: pb.RecordChange
    before: Stored
    after: Stored
    linked: list[_Link]
    unlinked: list[_Link]

    def sentence(self) -> str:
        change, record = self.change, self.after.record
        name = f'"{(record.title or record.identifier)[:80]}"'
        decisions = (("confirm", change.confirm), ("reject", change.reject), ("reset", change.reset))
        parts = [f"{verb} {', '.join(map(self._label, uris[:5]))}" for verb, uris in decisions if uris]
        parts += [f"link to {target}" for _, target in self.linked[:3]]
        parts += [f"unlink from {target}" for _, target in self.unlinked[:3]]
        elements = [] if change.action else _elements_changed(self.before, self.after)
        details = "; ".join([f"change {', '.join(elements)}"] * bool(elements) + parts)
        return f"{_VERBS[change.action]} the record {name}{details and ': '}{details}"

    def difference(self) -> changes_pb2.Difference:
        was = {*self._facts(self.before), *((relation, other, "", "") for relation, other in self.unlinked)}
        now = {*self._facts(self.after), *((relation, other, "", "") for relation, other in self.linked)}

        def messages(facts: set[_Fact]) -> Iterator[changes_pb2.Fact]:
            return (changes_pb2.Fact(field=f[0], value=f[1], language=f[2], target=f[3]) for f in sorted(facts))

        record = self.after.record
        label = record.title or record.identifier
        return changes_pb2.Difference(
            uri=record.identifier, label=label, removed=messages(was - now), added=messages(now - was)
        )

    def apply(self, call: Call) -> pb.RecordChange:
        """Gives the change that undoes it."""
        record = self.after.record
        self.store.write(
            [Indexer(call.app, with_language(call.app, self.store.repository, [record])).indexed(self.after)]
        )
        for links, is_linked in ((self.linked, True), (self.unlinked, False)):
            for relation, target in links:
                self.store.set_link(record.identifier, relation, target, is_linked)
        return self._undoing()

    def _undoing(self) -> pb.RecordChange:
        old, new = self.before.record, self.after.record
        elements = _elements_changed(self.before, self.after) if old.values else []
        decided = {*old.confirmed} ^ {*new.confirmed} | {*old.rejected} ^ {*new.rejected}
        return pb.RecordChange(
            repository=self.change.repository,
            identifier=new.identifier,
            action=_OPPOSITES.get(self.change.action, pb.RECORD_ACTION_UNSPECIFIED),
            elements=elements,
            values=[value_message(value) for value in old.values if value.element in elements],
            confirm=sorted(decided.intersection(old.confirmed)),
            reject=sorted(decided.intersection(old.rejected)),
            reset=sorted(decided.difference(old.confirmed, old.rejected)),
            link=[pb.RecordLink(relation=relation, identifier=target) for relation, target in self.unlinked],
            unlink=[pb.RecordLink(relation=relation, identifier=target) for relation, target in self.linked],
        )

    def _facts(self, stored: Stored) -> Iterator[_Fact]:
        record = stored.record
        if not stored.removed_by:
            for element, text, language, qualifier in record.values:
                yield f"{element}.{qualifier}".rstrip("."), text, language, ""
            for field, uris in (("confirmed subject", record.confirmed), ("rejected subject", record.rejected)):
                yield from ((field, self._label(uri), "", uri) for uri in uris)

    def _label(self, uri: str) -> str:
        return label_of(self.edition, uri, self.store.repository.language)


def _edit_in(call: Call, entry: Entry, change: pb.RecordChange) -> _Edit:
    repository = repository_named(call, change.repository)
    if repository.thesaurus != entry.name:
        raise InvalidInputError(f"The repository {repository.name} is not indexed with {entry.name}.")
    return _edit(RecordStore(call.app.database, repository), call.edition(entry.name), change)


def _edit(store: RecordStore, edition: Edition | None, change: pb.RecordChange) -> _Edit:
    if change.action not in _VERBS:
        raise InvalidInputError(f"action {change.action} is not one of: {', '.join(pb.RecordAction.keys())}.")
    if sum(map(len, (change.confirm, change.reject, change.reset, change.link, change.unlink))) > _MAX_ITEMS:
        raise LimitError(f"A change to a record may name {_MAX_ITEMS:,} concepts and links. Split it.")
    before = _starting_point(store, change)
    record = _with_decisions(_with_values(before.record, change), edition, change)
    removed_by = RemovedBy.EDITOR if change.action == pb.RECORD_ACTION_REMOVE else RemovedBy.NOBODY
    links = {(link.relation, link.identifier) for link in store.links(record.identifier)}
    linked = [link for link in _checked_links(store, record, change.link) if link not in links]
    unlinked = [link for link in _checked_links(store, record, change.unlink) if link in links]
    return _Edit(store, edition, change, before, Stored(record, before.source_values, removed_by), linked, unlinked)


def _starting_point(store: RecordStore, change: pb.RecordChange) -> Stored:
    """A record that is being added starts as an empty one that was removed."""
    identifier, is_new = change.identifier, change.action == pb.RECORD_ACTION_ADD
    if is_new:
        identifier = checked(Record(identifier, tuple(map(value_of, change.values)))).identifier
    stored = store.named([identifier]).get(identifier)
    if change.action in (pb.RECORD_ACTION_ADD, pb.RECORD_ACTION_RESTORE) and stored and not stored.removed_by:
        raise InvalidInputError(f"{store.repository.name} already has a record {identifier[:200]!r}. Edit that one.")
    if is_new:
        return stored or Stored(Record(identifier), (), RemovedBy.EDITOR)
    if not stored or (stored.removed_by and change.action != pb.RECORD_ACTION_RESTORE):
        raise store.missing(identifier)
    return stored


def _with_values(record: Record, change: pb.RecordChange) -> Record:
    given = tidied(map(value_of, change.values))
    replaced = {*map(checked_element, change.elements), *(value.element for value in change.values)}
    kept = () if change.action == pb.RECORD_ACTION_ADD else (v for v in record.values if v.element not in replaced)
    return checked(replace(record, values=(*kept, *given)))


def _with_decisions(record: Record, edition: Edition | None, change: pb.RecordChange) -> Record:
    named = {*change.confirm, *change.reject, *change.reset}
    if not named:
        return record
    if not edition:
        raise InvalidInputError("The repository has no thesaurus. Give it one with `usefor records set -t NAME`.")
    if len(named) < len({*change.confirm}) + len({*change.reject}) + len({*change.reset}):
        raise InvalidInputError("A concept can be confirmed, rejected or reset, but only one of these at a time.")
    for uri in (*change.confirm, *change.reject):
        edition.thesaurus.concept(uri)

    def without_named(uris: Iterable[str]) -> list[str]:
        """A decision about a concept also replaces those about the concepts that were merged into it."""
        return [uri for uri in uris if named.isdisjoint([uri, *in_use(edition.thesaurus, [uri])])]

    return replace(
        record,
        confirmed=tuple(dict.fromkeys([*without_named(record.confirmed), *change.confirm])),
        rejected=tuple(dict.fromkeys([*without_named(record.rejected), *change.reject])),
    )


def _checked_links(store: RecordStore, record: Record, links: Iterable[pb.RecordLink]) -> Iterator[_Link]:
    for link in links:
        relation = link.relation or "relation"
        if relation not in INVERSES:
            raise InvalidInputError(
                f"{relation[:80]!r} is not a link between records. Use one of: {', '.join(INVERSES)}."
            )
        if link.identifier == record.identifier:
            raise InvalidInputError("A record cannot be linked to itself.")
        yield relation, store.record(link.identifier).identifier


def _elements_changed(before: Stored, after: Stored) -> list[str]:
    return sorted({value.element for value in {*before.record.values} ^ {*after.record.values}})

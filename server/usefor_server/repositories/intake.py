"""Adds records in bulk, from a file or a provider. A record that is there already is brought up to date."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from usefor._checkpoint import checkpoint
from usefor_server.application import Application
from usefor_server.repositories.dublin_core import ELEMENTS
from usefor_server.repositories.indexing import Indexer, with_language
from usefor_server.repositories.record import BadRecord, Record, Value
from usefor_server.repositories.repository import Repository
from usefor_server.repositories.store import RecordStore, RemovedBy, Stored

MAX_LISTED_PROBLEMS = 100

_BATCH_RECORDS = 250
_BATCH_CHARACTERS = 4_000_000
_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?")


@dataclass
class Tally:
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    bad: int = 0
    problems: list[BadRecord] = field(default_factory=list)
    """The first of the bad ones."""

    @property
    def good(self) -> int:
        return self.added + self.updated + self.unchanged + self.deleted

    def refuse(self, bad: BadRecord) -> None:
        self.bad += 1
        if len(self.problems) < MAX_LISTED_PROBLEMS:
            self.problems.append(bad)

    def count(self, old: Stored | None, new: Stored | None) -> None:
        was_there = bool(old and not old.removed_by)
        if not new or (new.removed_by and not was_there):
            self.unchanged += 1
        elif new.removed_by:
            self.deleted += 1
        elif was_there:
            self.updated += 1
        else:
            self.added += 1


def add_records(
    app: Application, repository: Repository, records: Iterable[Record | BadRecord], tally: Tally | None = None
) -> Tally:
    """Indexes and stores them, a batch at a time. The caller has checked the permission, and made them `storable`.

    A record's `confirmed` subjects join those that it has, unless an indexer rejected them. Its `subjects` are ignored.
    """
    tally, indexer = tally or Tally(), None
    for batch in _batches(records, tally):
        indexer = indexer or Indexer(app, with_language(app, repository, batch.values()))
        _add_batch(RecordStore(app.database, indexer.repository), indexer, batch, tally)
    return tally


def _batches(records: Iterable[Record | BadRecord], tally: Tally) -> Iterator[dict[str, Record]]:
    batch: dict[str, Record] = {}
    characters = 0
    for record in records:
        if isinstance(record, BadRecord):
            tally.refuse(record)
            continue
        if record.identifier in batch or len(batch) == _BATCH_RECORDS or characters > _BATCH_CHARACTERS:
            yield batch
            batch, characters = {}, 0
        batch[record.identifier] = record
        characters += sum(len(value.text) for value in record.values)
    if batch:
        yield batch


def _add_batch(store: RecordStore, indexer: Indexer, batch: dict[str, Record], tally: Tally) -> None:
    """Indexing is slow, so it is done before the transaction, and again only for what was edited meanwhile."""
    before, ready = store.named(batch), {}
    for identifier, record in batch.items():
        checkpoint()
        if merged := _merged(before.get(identifier), record):
            ready[identifier] = indexer.indexed(merged)
    if not ready:
        tally.unchanged += len(batch)
        return
    with store.database.transaction():
        now, changed = store.named(batch), []
        for identifier, record in batch.items():
            old, indexed = now.get(identifier), ready.get(identifier)
            if old != before.get(identifier):
                indexed = indexer.indexed(merged) if (merged := _merged(old, record)) else None
            tally.count(old, indexed.stored if indexed else None)
            changed += [indexed] if indexed else []
        store.write(changed)


def _merged(old: Stored | None, given: Record) -> Stored | None:
    """None if there is nothing to change. What people did to the record here outlasts what its source says."""
    if not old:
        return None if given.deleted else Stored(given, given.values)
    kept = old.record
    if _is_older(given.datestamp, kept.datestamp):
        return None
    record = replace(kept, datestamp=given.datestamp or kept.datestamp, provider=given.provider or kept.provider)
    if given.deleted:
        new = Stored(record, old.source_values, old.removed_by or RemovedBy.SOURCE)
    else:
        confirmed = dict.fromkeys([*kept.confirmed, *(uri for uri in given.confirmed if uri not in kept.rejected)])
        sets = given.sets if given.datestamp else given.sets or kept.sets
        record = replace(record, values=_with_edits(old, given.values), sets=sets, confirmed=tuple(confirmed))
        stays_removed = old.removed_by is RemovedBy.EDITOR and old.source_values
        new = Stored(record, given.values, RemovedBy.EDITOR if stays_removed else RemovedBy.NOBODY)
    return None if new == old else new


def _with_edits(old: Stored, given: tuple[Value, ...]) -> tuple[Value, ...]:
    def of(element: str, values: Iterable[Value]) -> list[Value]:
        return [value for value in values if value.element == element]

    own = old.record.values
    if given == old.source_values:
        return own
    edited = [element for element in ELEMENTS if of(element, own) != of(element, old.source_values)]
    return (*(v for v in given if v.element not in edited), *(v for v in own if v.element in edited))


def _is_older(datestamp: str, other: str) -> bool:
    common = min(len(datestamp), len(other))
    return all(map(_DATESTAMP.fullmatch, (datestamp, other))) and datestamp[:common] < other[:common]

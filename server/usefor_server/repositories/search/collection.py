"""A repository at one moment, as arrays with a place for each record. What is read from the database is kept."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakKeyDictionary, proxy

import numpy as np
from numpy.typing import NDArray

from usefor import InvalidInputError
from usefor._text.folding import folded
from usefor_server.repositories.repository import Repositories, Repository
from usefor_server.repositories.search import weights
from usefor_server.repositories.store import FIELDS, RecordStore
from usefor_server.repositories.words import phrase
from usefor_server.store.database import Database

Places = NDArray[np.int32]
Scores = NDArray[np.float32]
Mask = NDArray[np.bool_]
Stems = tuple[str, ...]

CONCEPT = "concept"
"""The field whose values are the URIs of subjects."""

_KEPT_POSTINGS = 20_000
_collections: WeakKeyDictionary[Database, dict[int, "Collection"]] = WeakKeyDictionary()


@dataclass(frozen=True, slots=True)
class Postings:
    """The records that have a word, a phrase or a concept, and its BM25 score in each."""

    places: Places
    scores: Scores


@dataclass(frozen=True)
class Column:
    """A field: `places[i]` has the value `values[codes[i]]`."""

    values: list[str]
    code_of: dict[str, int]
    """By the folded value."""
    places: Places
    codes: Places

    def counts(self, among: Mask | None = None) -> NDArray[np.intp]:
        return np.bincount(self.codes if among is None else self.codes[among[self.places]], minlength=len(self.values))


class Collection:
    def __init__(self, database: Database, repository: Repository) -> None:
        self.repository = repository
        self.store = RecordStore(database, repository)
        [(ids, lengths)] = database.rows(
            """SELECT group_concat(record_id), group_concat(word_count)
               FROM (SELECT * FROM indexed_records WHERE repository_id = ? ORDER BY record_id)""",
            [repository.id],
        )
        self.ids, word_counts = _numbers(ids), _numbers(lengths)
        self._place_by_id = np.zeros(self.ids.max(initial=0) + 1, np.int32)
        self._place_by_id[self.ids] = np.arange(len(self.ids))
        relative_lengths = word_counts / (word_counts.mean() if len(word_counts) else 1)
        self._damping = weights.K1 * (1 - weights.B + weights.B * relative_lengths)
        self.words = lru_cache(_KEPT_POSTINGS)(self._words)
        self.concept = lru_cache(_KEPT_POSTINGS)(self._concept)
        self.column = lru_cache(None)(self._column)

    def __len__(self) -> int:
        return len(self.ids)

    def mask(self, *places: Places) -> Mask:
        mask = np.zeros(len(self), np.bool_)
        for some in places:
            mask[some] = True
        return mask

    def places_of(self, ids: Sequence[int] | NDArray[np.int64]) -> Places:
        return self._place_by_id.take(ids)

    def stems_at(self, places: Places) -> list[list[str]]:
        query = f"SELECT stems FROM {self.repository.words_table} WHERE rowid = ?"
        return [self.store.database.value(query, [record_id]).split() for record_id in self.ids[places].tolist()]

    def rarity(self, count: int) -> float:
        return float(np.log(1 + (len(self) - count + 0.5) / (count + 0.5)))

    def _words(self, stems: Stems) -> Postings:
        """FTS5 can weigh columns but not terms, so it gives the occurrences and the sums are done here."""
        database, repository = self.store.database, self.repository
        if len(stems) == 1:
            found = database.value(f"SELECT group_concat(doc) FROM {repository.instances_table} WHERE term = ?", stems)
            ids, counts = _runs(_numbers(found))
        else:
            ids = _numbers(
                database.value(f"SELECT group_concat(rowid) FROM {repository.words_table}(?)", [phrase(stems)])
            )
            counts = np.ones(len(ids), np.intp)
        places = self.places_of(ids)
        scores = self.rarity(len(ids)) * counts * (weights.K1 + 1) / (counts + self._damping[places])
        return Postings(places, scores.astype(np.float32))

    def _concept(self, uri: str) -> Postings:
        [(ids, thousandths)] = self.store.database.rows(
            """SELECT group_concat(record_id), group_concat(CAST(1000 * score AS INTEGER))
               FROM record_subjects WHERE repository_id = ? AND uri = ?""",
            [self.repository.id, uri],
        )
        places = self.places_of(_numbers(ids))
        return Postings(places, (self.rarity(len(places)) * np.sqrt(_numbers(thousandths) / 1000)).astype(np.float32))

    def _column(self, field: str) -> Column:
        """Values that differ in case or accents are one, in its commonest spelling."""
        if field == CONCEPT:
            query = "SELECT uri, group_concat(record_id) FROM record_subjects WHERE repository_id = :id GROUP BY uri"
        elif field in FIELDS:
            query = """SELECT value, group_concat(record_id) FROM record_values WHERE repository_id = :id
                       AND field = :field GROUP BY value ORDER BY count(*) DESC, value"""
        else:
            raise InvalidInputError(f"{field[:80]!r} is not a field. The fields are: {', '.join([CONCEPT, *FIELDS])}.")
        rows = self.store.database.rows(query, {"id": self.repository.id, "field": field})
        values: list[str] = []
        code_of: dict[str, int] = {}
        codes = []
        for value, _ in rows:
            codes.append(code_of.setdefault(value if field == CONCEPT else folded(value), len(values)))
            values += [value] * (codes[-1] == len(values))
        places = self.places_of(_numbers(",".join(ids for _, ids in rows)))
        pairs = np.unique(np.repeat(np.array(codes, np.int64), [ids.count(",") + 1 for _, ids in rows]) << 32 | places)
        return Column(values, code_of, (pairs & 2**32 - 1).astype(np.int32), (pairs >> 32).astype(np.int32))


@contextmanager
def reading(database: Database, repository: Repository) -> Iterator[Collection]:
    """All that is read inside is of one moment, whatever is written meanwhile. Nothing may be written inside."""
    with database.reading():
        repository = Repositories(database).current(repository)
        kept = _collections.setdefault(database, {})
        collection = kept.get(repository.id)
        if not collection or collection.repository != repository:
            collection = kept[repository.id] = Collection(proxy(database), repository)
        yield collection


def _runs(ids: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Each id and how often it is there. FTS5 gives them in order, so there is no need to sort."""
    starts = np.diff(ids, prepend=0, append=0).nonzero()[0]
    return ids[starts[:-1]], np.diff(starts)


def _numbers(listed: str | None) -> NDArray[np.int64]:
    """One text and one parse are several times quicker than a row for each number."""
    return np.fromstring(listed or "", np.int64, sep=",")

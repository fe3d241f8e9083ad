"""Finds labels by how they start or by what they contain, in alphabetical order."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import merge
from operator import itemgetter

import numpy as np

from usefor._model.language_tags import primary
from usefor._model.thesaurus import Table, Thesaurus
from usefor._model.values import Concept, Label
from usefor._packing import Rows, pack_rows
from usefor._text.folding import folded

_LAYOUT = 1


@dataclass(frozen=True, slots=True)
class LabelHit:
    concept: Concept
    label: Label


def search_labels(
    thesaurus: Thesaurus, query: str, language: str = "", *, anywhere: bool = False
) -> Iterator[LabelHit]:
    """Labels that start with `query`, or hold it `anywhere`, whatever their case and accents. Lazy, for paging."""
    wanted = sort_key(query) + b" " * query.endswith(" ") if query.strip() else b""
    languages = {primary(language), ""} if language else None
    lists = [label_list(thesaurus, own) for own in list_languages(thesaurus) if not languages or own in languages]
    for _, number, place in merge(
        *(labels.containing(wanted) if anywhere else labels.starting(wanted) for labels in lists)
    ):
        concept = thesaurus._concepts.numbered[number]
        yield LabelHit(concept, concept.labels[place])


def list_languages(thesaurus: Thesaurus) -> list[str]:
    return sorted({primary(tag) for tag in thesaurus._summary.label_counts})


class _LabelList:
    """Sorted keys in one string, which `find` searches far faster than a loop could."""

    def __init__(self, table: Table) -> None:
        self._keys, starts, owners = Rows(table)
        self._starts = np.frombuffer(starts, "<u4").data
        self._owners = np.frombuffer(owners, "<u4").data

    def starting(self, prefix: bytes) -> Iterator[tuple[bytes, int, int]]:
        positions = range(len(self._starts) - 1)
        first, last = (bisect_left(positions, bound, key=self._key) for bound in (prefix, prefix + b"\xff"))
        return map(self._entry, range(first, last))

    def containing(self, part: bytes) -> Iterator[tuple[bytes, int, int]]:
        offset = 0
        while 0 <= (found := self._keys.find(part, offset)) < len(self._keys):
            position = bisect_right(self._starts, found) - 1
            yield self._entry(position)
            offset = self._starts[position + 1]

    def _key(self, position: int) -> bytes:
        return bytes(self._keys[self._starts[position] : self._starts[position + 1] - 1])

    def _entry(self, position: int) -> tuple[bytes, int, int]:
        return self._key(position), self._owners[2 * position], self._owners[2 * position + 1]


def label_list(thesaurus: Thesaurus, language: str) -> _LabelList:
    return thesaurus._memoized(("label list", language), lambda: _LabelList(label_list_table(thesaurus, language)))


def label_list_table(thesaurus: Thesaurus, language: str) -> Table:
    def compile_list() -> bytes:
        labels = thesaurus._concepts.labels()
        rows = [(sort_key(text), n, place) for n, place, text, tag in labels if primary(tag) == language]
        rows.sort(key=itemgetter(0))
        starts = np.cumsum([0, *(len(key) + 1 for key, _, _ in rows)]).astype("<u4")
        owners = np.array([row[1:] for row in rows], "<u4")
        return pack_rows([b"".join(key + b"\n" for key, _, _ in rows), starts.tobytes(), owners.tobytes()])

    return thesaurus._table(f"label-list/{_LAYOUT}/{language}", compile_list)


def sort_key(text: str) -> bytes:
    return " ".join(folded(text).replace("’", "'").replace("-", " ").split()).encode(errors="replace")

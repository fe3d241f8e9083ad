"""Filtering, counting and browsing by the fields of records."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from usefor import InvalidInputError, LimitError
from usefor._text.folding import folded
from usefor_proto.v1.records_pb2 import FieldFilter
from usefor_server.repositories.search.collection import CONCEPT, Collection, Mask

MAX_FILTERS = 50

_YEARS = re.compile(r"(\d{4})?\s*(\.\.|-|–)?\s*(\d{4})?")


def filtered(collection: Collection, filters: Sequence[FieldFilter]) -> Iterator[Mask]:
    """The conditions that a hit must meet. A record has one year, so years are alternatives."""
    if len(filters) > MAX_FILTERS:
        raise LimitError(f"A search may have {MAX_FILTERS} filters. Leave some out.")
    for field, value in ((f.field, " ".join(f.value.split())) for f in filters if f.field != "year"):
        if field == CONCEPT:
            if ":" not in value:
                raise InvalidInputError(f"The filter {CONCEPT} takes a URI. Give a label with --concepts instead.")
            yield collection.mask(collection.concept(value).places)
        else:
            column = collection.column(field)
            yield collection.mask(column.places[column.codes == column.code_of.get(folded(value), -1)])
    if spans := [_span(f.value) for f in filters if f.field == "year"]:
        column = collection.column("year")
        codes = [code for code, year in enumerate(column.values) if any(int(year) in span for span in spans)]
        yield collection.mask(column.places[np.isin(column.codes, codes)])


def value_counts(
    collection: Collection, field: str, among: Mask | None = None, limit: int | None = None
) -> list[tuple[str, int]]:
    """The commonest first."""
    column = collection.column(field)
    counts = column.counts(among)
    used = counts.nonzero()[0]
    codes = used[np.argsort(-counts[used], kind="stable")[:limit]]
    return [(column.values[code], count) for code, count in zip(codes.tolist(), counts[codes].tolist(), strict=True)]


def _span(years: str) -> range:
    found = _YEARS.fullmatch(years.strip())
    if not found or not (found[1] or found[3]):
        raise InvalidInputError(f"{years[:40]!r} is not a year or a range. Write 2015, 2010..2015, 2010.. or ..2015.")
    first, last = int(found[1] or 0), int(found[3] or (9999 if found[2] else found[1]))
    if first > last:
        raise InvalidInputError(f"{years.strip()} holds no year. Write the earlier year first.")
    return range(first, last + 1)

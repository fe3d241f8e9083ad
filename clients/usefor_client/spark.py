"""Bulk normalization on Apache Spark: a DataFrame of texts in, one of mentions out. It needs no server.

>>> mentions = find_mentions(documents, read_thesaurus("unesco.ttl"), language="es")

usefor must be installed on the executors, with the extra `spark`.
"""

import atexit
import shutil
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from pyspark import SparkContext, SparkFiles
from pyspark.sql import DataFrame
from pyspark.sql.types import DoubleType, IntegerType, StringType, StructField, StructType

from usefor import InvalidInputError, Normalizer, Thesaurus, read_snapshot, write_snapshot

__all__ = ["find_mentions"]

_COLUMNS = {
    "start": IntegerType(),
    "end": IntegerType(),
    "text": StringType(),
    "uri": StringType(),
    "pref_label": StringType(),
    "matched_label": StringType(),
    "score": DoubleType(),
    "language": StringType(),
}
_shipped: "WeakKeyDictionary[SparkContext, WeakKeyDictionary[Thesaurus, str]]" = WeakKeyDictionary()


def find_mentions(
    documents: DataFrame,
    thesaurus: Thesaurus,
    *,
    id_column: str = "document_id",
    text_column: str = "text",
    language: str | None = None,
    descriptor_language: str | None = None,
) -> DataFrame:
    """A row for each mention and its descriptor: the id, then start, end, text, uri, pref_label, matched_label,
    score and language. A compound has a row for each of its parts, a retired concept for each of its successors,
    and a null text has none.
    """
    if missing := {id_column, text_column} - set(documents.columns):
        raise InvalidInputError(f"There is no column {missing.pop()!r}. They are: {', '.join(documents.columns)}.")
    if not isinstance(documents.schema[text_column].dataType, StringType):
        raise InvalidInputError(f"The column {text_column!r} does not hold strings. Name the texts in `text_column`.")
    if id_column in _COLUMNS:
        raise InvalidInputError(f"The mentions have a column {id_column!r} of their own. Rename the column of ids.")
    Normalizer(thesaurus, language, descriptor_language=descriptor_language)  # A bad option fails here, not in a task.
    snapshot = _ship(documents.sparkSession.sparkContext, thesaurus)

    def mentions(rows: Iterable[Any]) -> Iterator[tuple[object, ...]]:
        normalizer = _normalizer(snapshot, language, descriptor_language)
        for document_id, text in rows:
            result = normalizer.normalize(text or "")
            for m in result.mentions:
                for c in m.descriptors or m.candidates:
                    found = (m.start, m.end, m.text, c.uri, c.pref_label, c.matched_label, c.score)
                    yield document_id, *found, result.language

    schema = StructType([documents.schema[id_column], *(StructField(*column) for column in _COLUMNS.items())])
    rows = documents.select(id_column, text_column).rdd.mapPartitions(mentions)
    return documents.sparkSession.createDataFrame(rows, schema, verifySchema=False)


def _ship(context: SparkContext, thesaurus: Thesaurus) -> str:
    """Spark copies an added file once to each executor, and reads it from here for as long as the driver lives."""
    names = _shipped.setdefault(context, WeakKeyDictionary())
    if thesaurus not in names:
        folder = tempfile.mkdtemp(prefix="usefor-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        path = Path(folder, f"{uuid.uuid4().hex}.snapshot")
        write_snapshot(thesaurus, path)
        context.addFile(str(path))
        names[thesaurus] = path.name
    return names[thesaurus]


@lru_cache(maxsize=4)
def _normalizer(snapshot: str, language: str | None, descriptor_language: str | None) -> Normalizer:
    """Spark reuses its Python workers, so each loads the snapshot once."""
    return Normalizer(read_snapshot(SparkFiles.get(snapshot)), language, descriptor_language=descriptor_language)

"""Chooses the reader for a file, and checks what it gives."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing

from usefor._checkpoint import checkpoint
from usefor._formats.safe_xml import root_name
from usefor._formats.source import Source
from usefor._formats.tables.spreadsheets import is_workbook
from usefor_server.repositories.dublin_core import storable
from usefor_server.repositories.readers.corpus import is_json, read_json
from usefor_server.repositories.readers.oai_xml import read_xml
from usefor_server.repositories.readers.rdf import rdf_reader, read_rdf
from usefor_server.repositories.readers.record_file import Placed, RecordFile
from usefor_server.repositories.readers.table import read_delimited, read_workbook
from usefor_server.repositories.record import BadRecord, Record


def read_records(file: RecordFile) -> Iterator[Record | BadRecord]:
    if not file.size:
        raise file.error("it is empty.")
    # An unnamed database is a temporary file, so the identifiers of a large file take no memory.
    with closing(sqlite3.connect("")) as seen:
        seen.execute("CREATE TABLE places (identifier TEXT PRIMARY KEY, place TEXT) WITHOUT ROWID")
        for item in _placed_records(file):
            checkpoint("Indexing records", file.done)
            if isinstance(item, BadRecord):
                yield item
            else:
                record = storable(item[1], item[0])
                yield record if isinstance(record, BadRecord) else _unless_repeated(record, item[0], seen)


def _placed_records(file: RecordFile) -> Iterator[Placed]:
    if is_workbook(Source(file.start(8), file.name)):
        return read_workbook(file)
    if root_name(Source(file.head.encode(), file.name, encoding="utf-8")).lower() == "ontologyofrecords":
        raise file.error(
            "it is an ontology of records, and its clusters would be lost. Use `usefor records import-ontology`."
        )
    if reader := rdf_reader(file):
        return read_rdf(file, reader)
    if file.head.startswith("<"):
        return read_xml(file)
    return read_json(file) if is_json(file) else read_delimited(file)


def _unless_repeated(record: Record, place: str, seen: sqlite3.Connection) -> Record | BadRecord:
    """Datestamps say which of two is the newer. Without them, the second would silently replace the first."""
    if (
        record.datestamp
        or seen.execute("INSERT OR IGNORE INTO places VALUES (?, ?)", [record.identifier, place]).rowcount
    ):
        return record
    [(first,)] = seen.execute("SELECT place FROM places WHERE identifier = ?", [record.identifier])
    return BadRecord(
        place, f"It repeats the record at {first}. If it is another, give it its own id.", record.identifier
    )

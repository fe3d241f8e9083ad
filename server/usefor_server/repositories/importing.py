"""Takes in an uploaded file of records."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import IO

from usefor import Thesaurus
from usefor_proto.v1.records_pb2 import ImportRecordsRequest
from usefor_server.repositories.access import edition_of, repository_to_fill
from usefor_server.repositories.intake import Tally, add_records
from usefor_server.repositories.readers import RecordFile, opened, read_records
from usefor_server.repositories.record import BadRecord, Record
from usefor_server.repositories.repository import Repository
from usefor_server.services.call import Call


def import_file(call: Call, upload: IO[bytes], options: ImportRecordsRequest) -> tuple[Repository, Tally, list[str]]:
    """With remarks on how it was read. A file with no record in it makes no repository."""
    name, tally = options.file_name or "The file", Tally()
    with opened(upload, name, call.app.settings.max_file_bytes, call.app.folder.path) as content:
        file = RecordFile(content, name, options.encoding, dict(options.columns))
        records = _from_first_good(file, tally)
        repository = repository_to_fill(call, options.repository, options.thesaurus, options.language)
        if options.confirm_subjects and (edition := edition_of(call, repository)):
            records = (_confirmed(record, edition.thesaurus) for record in records)
        elif options.confirm_subjects:
            file.remarks.append("No subject was confirmed, as the repository has no thesaurus. Import again with -t.")
        return repository, add_records(call.app, repository, records, tally), file.remarks


def _from_first_good(file: RecordFile, tally: Tally) -> Iterator[Record | BadRecord]:
    records = read_records(file)
    for record in records:
        if isinstance(record, Record):
            return chain([record], records)
        tally.refuse(record)
    if tally.problems:
        first = tally.problems[0]
        reasons = " ".join([first.problem, *file.remarks])
        raise file.error(f"no record could be read ({tally.bad:,} bad). At {first.place}: {reasons}")
    if "noRecordsMatch" not in file.head:
        raise file.error("it holds no Dublin Core records. The formats are in docs/repositories.md.")
    return records


def _confirmed(record: Record | BadRecord, thesaurus: Thesaurus) -> Record | BadRecord:
    if isinstance(record, BadRecord):
        return record
    return replace(record, confirmed=tuple(uri for uri in record.texts("subject") if uri in thesaurus.concepts))

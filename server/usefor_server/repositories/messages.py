"""Records as messages of the API."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict

from usefor_proto.v1 import records_pb2 as pb
from usefor_proto.v1.record_change_pb2 import FieldValue, RecordLink
from usefor_server.access import Role
from usefor_server.repositories.access import edition_of, role_in
from usefor_server.repositories.indexing import in_use
from usefor_server.repositories.intake import Tally
from usefor_server.repositories.record import Record, Subject, Value
from usefor_server.repositories.repository import Repository
from usefor_server.repositories.sources import Sources
from usefor_server.repositories.store import RecordStore
from usefor_server.services.call import Call
from usefor_server.services.conversion import timestamp
from usefor_server.shelf import Edition
from usefor_server.urls import shown_url


def value_message(value: Value) -> FieldValue:
    return FieldValue(**value._asdict())


def value_of(message: FieldValue) -> Value:
    return Value(message.element, message.text, message.language, message.qualifier)


def label_of(edition: Edition | None, uri: str, language: str) -> str:
    concept = edition.thesaurus.concepts.get(uri) if edition else None
    return concept.pref_label(language).text if concept else uri


def subject_messages(subjects: Iterable[Subject], edition: Edition | None, language: str) -> Iterator[pb.RecordSubject]:
    for subject in subjects:
        label = label_of(edition, subject.uri, language)
        origin = pb.SubjectOrigin.Value(f"SUBJECT_ORIGIN_{subject.origin.name}")
        yield pb.RecordSubject(uri=subject.uri, pref_label=label, origin=origin, score=round(subject.score, 4))


def record_message(call: Call, store: RecordStore, record: Record, language: str) -> pb.Record:
    edition = edition_of(call, store.repository)
    rejected = in_use(edition.thesaurus, record.rejected) if edition else []
    return pb.Record(
        identifier=record.identifier,
        title=record.title,
        values=map(value_message, record.values),
        subjects=subject_messages(record.subjects if edition else (), edition, language),
        rejected=[pb.RecordSubject(uri=uri, pref_label=label_of(edition, uri, language)) for uri in rejected],
        links=[RecordLink(**asdict(link)) for link in store.links(record.identifier)],
        datestamp=record.datestamp,
        sets=record.sets,
        provider=record.provider,
    )


def repository_message(call: Call, repository: Repository) -> pb.Repository:
    edition = edition_of(call, repository)
    message = pb.Repository(
        name=repository.name,
        thesaurus=repository.thesaurus,
        language=repository.language,
        private=repository.private or bool(edition and edition.entry.private),
        record_count=RecordStore(call.app.database, repository).count(),
    )
    for source in Sources(call.app.database, repository).all() if role_in(call, repository) >= Role.MANAGER else ():
        message.sources.add(
            url=shown_url(source.url),
            set=source.set_spec,
            interval_hours=source.interval_hours,
            harvest_time=timestamp(source.ended) if source.ended else "",
            unfinished=bool(source.token),
            error=source.error,
        )
    return message


def report_message(call: Call, repository: Repository, tally: Tally, gap_count: int) -> pb.IntakeReport:
    return pb.IntakeReport(
        repository=repository_message(call, repository),
        added_count=tally.added,
        updated_count=tally.updated,
        unchanged_count=tally.unchanged,
        deleted_count=tally.deleted,
        bad_count=tally.bad,
        bad_records=[pb.BadRecord(place=b.place, identifier=b.identifier, problem=b.problem) for b in tally.problems],
        gap_count=gap_count,
    )

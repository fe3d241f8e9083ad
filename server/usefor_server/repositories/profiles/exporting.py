"""The files that a profile gives: the normalized records, their OWL model, and the report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from usefor_server.repositories.exporting import WRITERS, Export, checked_format
from usefor_server.repositories.ontologies.schema import rdf_xml
from usefor_server.repositories.profiles.mappings import ValueMapping
from usefor_server.repositories.profiles.model import ObjectModel
from usefor_server.repositories.profiles.normalizing import RecordNormalizer
from usefor_server.repositories.profiles.profile import Profile
from usefor_server.repositories.record import Record
from usefor_server.repositories.store import RecordStore

_OF_RECORDS = ("oai", "csv", "turtle", "rdfxml")


@dataclass(frozen=True, kw_only=True)
class _NormalizedExport(Export):
    normalizer: RecordNormalizer

    def records(self) -> Iterator[Record]:
        return (self.normalizer.normalized(record).record for record in super().records())


def exported(
    store: RecordStore, profile: Profile, mappings: Sequence[ValueMapping], format_: str, language: str, scratch: Path
) -> tuple[str, str, Iterable[bytes]]:
    """Its media type, the end of its name, and its content."""
    checked_format(format_, [*_OF_RECORDS, "owl", "report"])
    normalizer = RecordNormalizer(profile, mappings)
    if format_ in _OF_RECORDS:
        writer = WRITERS[format_]
        return writer.media_type, writer.suffix, writer.write(_NormalizedExport(store, normalizer=normalizer))
    if format_ == "owl":
        model = ObjectModel(profile, store.repository.name)
        triples = model.triples(map(normalizer.normalized, store.records()))
        return "application/rdf+xml", ".owl", rdf_xml(triples, {"model": model.schema.namespace}, scratch)
    from usefor_server.repositories.profiles.report import as_csv, report_on

    report = report_on(store.database, store.repository, profile, mappings)
    return "text/csv", "-report.csv", [as_csv(report, language)]

"""What a profile finds in a repository, by record and by rule."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from usefor._checkpoint import checkpoint
from usefor._export.safe_csv import safe_csv
from usefor._model.language_tags import primary
from usefor_proto.v1 import profile_service_pb2 as pb
from usefor_proto.v1.quality_pb2 import SEVERITY_ERROR, SEVERITY_WARNING, Severity
from usefor_server.repositories.profiles.mappings import ValueMapping
from usefor_server.repositories.profiles.normalizing import Change, RecordNormalizer
from usefor_server.repositories.profiles.profile import Profile
from usefor_server.repositories.profiles.rules import Rule, in_language, rules_of
from usefor_server.repositories.repository import Repository
from usefor_server.repositories.store import RecordStore
from usefor_server.store.database import Database

_AT_ONCE = 1_000
_COMMONEST_VALUES = 10
_COMMONEST_CHANGES = 100
_LONGEST_QUOTATION = 500


class Fault(NamedTuple):
    rule: Rule
    value: str
    alternatives: tuple[str, ...]


class CheckedRecord(NamedTuple):
    identifier: str
    title: str
    faults: list[Fault]
    changes: list[Change]


@dataclass(frozen=True)
class Report:
    rules: Sequence[Rule]
    records: Sequence[CheckedRecord]
    unused: Sequence[ValueMapping]


def report_on(database: Database, repository: Repository, profile: Profile, mappings: Sequence[ValueMapping]) -> Report:
    return _report(database, repository, profile, tuple(mappings))


@lru_cache(4)
def _report(database: Database, repository: Repository, profile: Profile, mappings: tuple[ValueMapping, ...]) -> Report:
    """Kept for its next pages, until a record changes."""
    store, normalizer, rules = RecordStore(database, repository), RecordNormalizer(profile, mappings), rules_of(profile)
    records, total = map(normalizer.normalized, store.records()), store.count()
    checked: list[CheckedRecord] = []
    while batch := list(islice(records, _AT_ONCE)):
        checkpoint("Checking", len(checked) / max(total, len(checked), 1))
        verdicts = zip(*(rule.faults([normalized.facts for normalized in batch]) for rule in rules), strict=True)
        for normalized, verdict in zip(batch, verdicts, strict=True):
            faults = [
                Fault(rule, value[:_LONGEST_QUOTATION], normalized.alternatives.get(value, ()))
                for rule, values in zip(rules, verdict, strict=True)
                for value in values
            ]
            record = normalized.record
            checked.append(CheckedRecord(record.identifier, record.title, faults, normalized.changes))
    return Report(rules, checked, [mapping for mapping in mappings if mapping in normalizer.unused])


def summary_of(rules: Sequence[Rule], records: Sequence[CheckedRecord], language: str) -> pb.CheckRecordsResponse:
    counts = Counter(rule for record in records for rule in {fault.rule for fault in record.faults})
    values: dict[Rule, Counter[str]] = {rule: Counter() for rule in rules}
    for record in records:
        for fault in (fault for fault in record.faults if fault.value):
            values[fault.rule][fault.value] += 1
    changes = Counter(change for record in records for change in record.changes)
    return pb.CheckRecordsResponse(
        record_count=len(records),
        conforming_count=sum(not any(fault.rule.is_error for fault in record.faults) for record in records),
        rules=[
            pb.ProfileRule(
                rule=rule.name,
                severity=_severity(rule),
                problem=in_language(rule.problems, primary(language)),
                remedy=in_language(rule.remedies, primary(language)),
                record_count=counts[rule],
                values=[
                    pb.ProfileRule.ValueCount(value=x, count=n) for x, n in values[rule].most_common(_COMMONEST_VALUES)
                ],
            )
            for rule in rules
        ],
        changes=[pb.ValueChange(**change._asdict(), count=n) for change, n in changes.most_common(_COMMONEST_CHANGES)],
    )


def finding_message(record: CheckedRecord, fault: Fault, language: str) -> pb.RecordFinding:
    return pb.RecordFinding(
        identifier=record.identifier,
        title=record.title[:_LONGEST_QUOTATION],
        rule=fault.rule.name,
        severity=_severity(fault.rule),
        value=fault.value,
        alternatives=fault.alternatives,
        problem=in_language(fault.rule.problems, primary(language)),
        remedy=in_language(fault.rule.remedies, primary(language)),
    )


def as_csv(report: Report, language: str) -> bytes:
    """A row for each finding, and one for each value that was normalized."""

    def rows(record: CheckedRecord) -> Iterator[list[str]]:
        for fault in record.faults:
            found, severity = finding_message(record, fault, language), "error" if fault.rule.is_error else "warning"
            yield [severity, found.rule, found.value, " | ".join(found.alternatives), found.problem, found.remedy]
        for change in record.changes:
            yield ["normalized", change.element, change.original, " | ".join(change.normalized), "", ""]

    headers = ["identifier", "title", "kind", "rule", "value", "reading", "problem", "remedy"]
    return safe_csv([headers, *([r.identifier, r.title, *row] for r in report.records for row in rows(r))])


def _severity(rule: Rule) -> Severity.ValueType:
    return SEVERITY_ERROR if rule.is_error else SEVERITY_WARNING

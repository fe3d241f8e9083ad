"""Checking and normalizing records by a profile. The work is in `repositories.profiles`, which needs an extra."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from typing import TYPE_CHECKING

from usefor import InvalidInputError, UnavailableError
from usefor._model.language_tags import checked
from usefor_proto.v1 import profile_service_pb2 as pb
from usefor_server.access import Role
from usefor_server.repositories.access import repository_named
from usefor_server.repositories.repository import Repository
from usefor_server.repositories.store import RecordStore
from usefor_server.services.call import Call
from usefor_server.services.downloads import in_pieces
from usefor_server.services.operations import operation
from usefor_server.services.paging import page_of
from usefor_server.services.records import up_to_date

if TYPE_CHECKING:
    from usefor_server.repositories.profiles.mappings import ValueMapping
    from usefor_server.repositories.profiles.profile import Profile

_DEFAULT_PROFILE = "snrd"
_EXTRA = ("pyshacl", "pycountry")


@operation()
def check_records(call: Call, request: pb.CheckRecordsRequest) -> pb.CheckRecordsResponse:
    profile = _profile(call, request.profile)
    from usefor_server.repositories.profiles.profile import profile_folders
    from usefor_server.repositories.profiles.report import finding_message, report_on, summary_of
    from usefor_server.repositories.profiles.rules import rules_of

    repository, language = repository_named(call, request.repository), checked(request.language)
    names = [rule.name for rule in rules_of(profile)]
    if unknown := set(request.rules).difference(names):
        raise InvalidInputError(f"{profile.name} has no rule {min(unknown)[:80]!r}. Its rules are: {', '.join(names)}.")
    if request.identifier:
        RecordStore(call.app.database, repository).record(request.identifier)
    report = report_on(call.app.database, repository, profile, _mappings(call, repository, profile, request))
    records = [record for record in report.records if request.identifier in ("", record.identifier)]
    wanted = set(request.rules or names)
    faults = ((record, fault) for record in records for fault in record.faults if fault.rule.name in wanted)
    response = summary_of(report.rules, records, language)
    page, response.next_page_token = page_of(faults, request)
    response.findings.extend(finding_message(record, fault, language) for record, fault in page)
    response.unused_mappings.extend(_messages(report.unused))
    response.profile, response.profile_title = profile.name, profile.definition.title
    response.profiles.extend(profile_folders(call.app.folder.path))
    return response


@operation()
def export_normalized_records(
    call: Call, request: pb.ExportNormalizedRecordsRequest
) -> Iterator[pb.ExportNormalizedRecordsResponse]:
    profile = _profile(call, request.profile)
    from usefor_server.repositories.profiles.exporting import exported

    repository = up_to_date(call, request.repository)
    store, mappings = RecordStore(call.app.database, repository), _mappings(call, repository, profile, request)
    media_type, ending, content = exported(
        store, profile, mappings, request.format or "oai", checked(request.language), call.app.folder.path
    )
    yield pb.ExportNormalizedRecordsResponse(
        media_type=media_type, file_name=f"{repository.name}-{profile.name}{ending}"
    )
    yield from (pb.ExportNormalizedRecordsResponse(content=piece) for piece in in_pieces(content))


@operation()
def get_value_mappings(call: Call, request: pb.GetValueMappingsRequest) -> pb.GetValueMappingsResponse:
    profile = _profile(call, request.profile)
    from usefor_server.repositories.profiles.mappings import stored_mappings

    mappings = stored_mappings(call.app.database, repository_named(call, request.repository), profile)
    return pb.GetValueMappingsResponse(mappings=_messages(mappings))


@operation(Role.SIGNED_IN)
def set_value_mappings(call: Call, request: pb.SetValueMappingsRequest) -> pb.SetValueMappingsResponse:
    profile = _profile(call, request.profile)
    from usefor_server.repositories.profiles.mappings import store_mappings

    repository = repository_named(call, request.repository, Role.MANAGER)
    mappings = _read(request.mapping_table, profile) if request.HasField("mapping_table") else ()
    store_mappings(call.app.database, repository, profile, mappings)
    return pb.SetValueMappingsResponse(mappings=_messages(mappings))


def _profile(call: Call, name: str) -> "Profile":
    """It comes before any import of the package, which would fail without the extra."""
    if not all(map(find_spec, _EXTRA)):
        raise UnavailableError(
            "Profiles need packages that are not installed. Add them with: pip install 'usefor[profiles]'"
        )
    from usefor_server.repositories.profiles.profile import profile_named

    return profile_named(name or _DEFAULT_PROFILE, call.app.folder.path)


def _mappings(
    call: Call,
    repository: Repository,
    profile: "Profile",
    request: pb.CheckRecordsRequest | pb.ExportNormalizedRecordsRequest,
) -> "tuple[ValueMapping, ...]":
    from usefor_server.repositories.profiles.mappings import stored_mappings

    if request.HasField("mapping_table"):
        return _read(request.mapping_table, profile)
    return stored_mappings(call.app.database, repository, profile)


def _read(table: pb.MappingTable, profile: "Profile") -> "tuple[ValueMapping, ...]":
    from usefor_server.repositories.profiles.mappings import read_mappings

    return read_mappings(table.content, table.file_name or "The mapping table", profile)


def _messages(mappings: "Iterable[ValueMapping]") -> list[pb.ValueMapping]:
    return [pb.ValueMapping(**mapping._asdict()) for mapping in mappings]

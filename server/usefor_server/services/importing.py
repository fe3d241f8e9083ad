"""Importing a file as a new version, and starting a thesaurus from nothing."""

from collections.abc import Iterable
from contextlib import ExitStack
from itertools import groupby
from pathlib import PurePath

from usefor import ConflictError, PermissionDeniedError, StorageError, Thesaurus
from usefor._editing.creation import empty_thesaurus
from usefor._formats.reading import read_source
from usefor._formats.source import Source
from usefor._formats.unpacking import unpack
from usefor_proto.v1 import catalog_pb2 as pb
from usefor_proto.v1.review_pb2 import ThesaurusSettings
from usefor_server.access import Role
from usefor_server.json_mapping import to_json
from usefor_server.review.carrying_over import CarriedOver, carry_over
from usefor_server.review.desk import Desk
from usefor_server.services.call import Call
from usefor_server.services.conversion import thesaurus_message
from usefor_server.services.operations import operation
from usefor_server.services.uploads import first_and_all, received
from usefor_server.shelf import Edition
from usefor_server.store.catalog import Origin, check_name, digest_of

_MAX_MESSAGES_OF_A_KIND = 1_000


@operation(Role.SIGNED_IN)
def import_thesaurus(call: Call, requests: Iterable[pb.ImportThesaurusRequest]) -> pb.ImportThesaurusResponse:
    options, pieces = first_and_all(requests)
    name, file_name = check_name(options.thesaurus), options.file_name or "the file"
    _require_importer(call, name)
    with received(call, pieces) as file:
        content = unpack(file.read(), file_name, call.app.settings.max_file_bytes)
    source = Source(
        content, file_name, options.language, options.base, options.encoding, dict(options.columns), options.sheet
    )
    thesaurus, remarks = read_source(source, options.format), source.remarks
    del source, content
    response = publish_import(call, name, thesaurus, f"Imported {PurePath(file_name).name}", options)
    response.remarks.extend(remarks)
    response.warnings.extend(_warnings(thesaurus))
    return response


@operation(Role.ADMINISTRATOR)
def create_thesaurus(call: Call, request: pb.CreateThesaurusRequest) -> pb.CreateThesaurusResponse:
    app, name = call.app, check_name(request.thesaurus)
    thesaurus = empty_thesaurus(request.title or name, request.language, request.namespace)
    with app.changing(name):
        if name in app.shelf.editions:
            raise ConflictError(f"There is already a thesaurus named {name}. Choose another name.")
        with app.catalog.staged(thesaurus) as content, app.database.transaction():
            app.catalog.add_version(name, content, Origin.CREATE, call.caller.name, "Created", after=0)
            app.catalog.set_private(name, request.private)
            settings = to_json(ThesaurusSettings(namespace=request.namespace)).decode()
            app.catalog.set_settings(app.catalog.entries()[name], settings)
        app.shelf.refresh({content.file: thesaurus})
    return pb.CreateThesaurusResponse(thesaurus=thesaurus_message(call.edition(name).entry))


def publish_import(
    call: Call, name: str, imported: Thesaurus, reason: str, options: pb.ImportThesaurusRequest
) -> pb.ImportThesaurusResponse:
    """Puts it in service, with the local changes carried over, unless that would change nothing."""
    app = call.app
    with app.changing(name):
        _require_importer(call, name)
        edition = app.shelf.editions.get(name)
        carried = CarriedOver(imported)
        if edition:
            carried = carry_over(Desk(call, edition), imported, options.discard_local_changes)
        unchanged = _is_in_service(call, edition, carried.thesaurus)
        with ExitStack() as writing:
            content = None if unchanged else writing.enter_context(app.catalog.staged(carried.thesaurus))
            with app.database.transaction():
                if content:
                    carried.store(app.catalog.add_version(name, content, Origin.IMPORT, call.caller.name, reason))
                if options.private:
                    app.catalog.set_private(name, True)
        app.shelf.refresh({content.file: carried.thesaurus} if content else {})
        return pb.ImportThesaurusResponse(
            thesaurus=thesaurus_message(call.edition(name).entry),
            unchanged=unchanged,
            carried_over=carried.count,
            lapsed=() if unchanged else carried.lapsed,
        )


def _require_importer(call: Call, name: str) -> None:
    """The refusal is the same whether or not the name is taken, so that it gives no private thesaurus away."""
    edition = call.app.shelf.editions.get(name)
    if (call.caller.role_in(edition.entry) if edition else call.caller.base_role) < Role.MANAGER:
        raise PermissionDeniedError("Only an administrator may add a thesaurus, and only its manager import into one.")


def _is_in_service(call: Call, edition: Edition | None, thesaurus: Thesaurus) -> bool:
    latest = call.app.catalog.versions(edition.entry)[0] if edition else None
    if not latest or latest.content.digest != digest_of(thesaurus):
        return False
    try:
        call.app.catalog.load(latest)
    except StorageError:
        return False  # Importing again is how a damaged snapshot is mended.
    return True


def _warnings(thesaurus: Thesaurus) -> Iterable[pb.ImportWarnings]:
    for kind, warnings in groupby(thesaurus.warnings, key=lambda warning: warning.kind):
        messages = [warning.message for warning in warnings]
        yield pb.ImportWarnings(kind=kind, count=len(messages), messages=messages[:_MAX_MESSAGES_OF_A_KIND])

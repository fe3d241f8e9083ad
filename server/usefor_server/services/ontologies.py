"""Ontologies of records. The work is in `usefor_server.repositories.ontologies`, which is loaded on use."""

from collections.abc import Iterable, Iterator

from usefor import InvalidInputError
from usefor._formats.source import Source
from usefor._formats.unpacking import unpack
from usefor._model.language_tags import checked
from usefor_proto.v1 import ontology_service_pb2 as pb
from usefor_proto.v1.changes_pb2 import Change, Merger
from usefor_proto.v1.review_pb2 import ProposeRequest
from usefor_server.access import Role
from usefor_server.repositories.record import Origin
from usefor_server.repositories.repository import Repositories, Repository
from usefor_server.repositories.store import RecordStore
from usefor_server.services.call import Call
from usefor_server.services.downloads import in_pieces
from usefor_server.services.operations import operation
from usefor_server.services.records import up_to_date
from usefor_server.services.uploads import first_and_all, received
from usefor_server.shelf import Edition


@operation(Role.SIGNED_IN)
def import_ontology(call: Call, requests: Iterable[pb.ImportOntologyRequest]) -> pb.ImportOntologyResponse:
    from usefor_server.repositories.messages import report_message
    from usefor_server.repositories.ontologies import importing
    from usefor_server.repositories.reindexing import catch_up

    options, pieces = first_and_all(requests)
    name = importing.thesaurus_to_fill(call, options.repository, options.thesaurus, options.language)
    file_name = options.file_name or "The file"
    with received(call, pieces) as file:
        content = unpack(file.read(), file_name, call.app.settings.max_file_bytes)
    source = Source(content, file_name, checked(options.language), encoding=options.encoding)
    clusters, repository, tally = importing.import_ontology(call, source, options.repository, name, options.private)
    repository = Repositories(call.app.database).current(repository)
    catch_up(call.app, repository)
    report = report_message(call, repository, tally, 0)
    report.remarks.extend(warning.message for warning in source.warnings)
    return pb.ImportOntologyResponse(clusters=clusters, report=report)


@operation()
def export_ontology(call: Call, request: pb.ExportOntologyRequest) -> Iterator[pb.ExportOntologyResponse]:
    from usefor_server.repositories.exporting import checked_format
    from usefor_server.repositories.ontologies.exporting import MEDIA_TYPES, OntologyExport

    format_ = checked_format(request.format or "xml", MEDIA_TYPES)
    repository = up_to_date(call, request.repository)
    store, language = RecordStore(call.app.database, repository), checked(request.language) or repository.language
    export = OntologyExport(store, _clusters(call, repository).thesaurus, language, request.confirmed_only)
    yield pb.ExportOntologyResponse(
        media_type=MEDIA_TYPES[format_],
        file_name=f"{repository.name}-ontology.{format_}",
        cluster_count=len(export.ontology.clusters),
        unplaced_count=export.unplaced_count,
    )
    for piece in in_pieces(export.written(format_, call.app.folder.path)):
        yield pb.ExportOntologyResponse(content=piece)


@operation(Role.SIGNED_IN)
def merge_cluster(call: Call, request: pb.MergeClusterRequest) -> pb.MergeClusterResponse:
    from usefor_server.repositories.ontologies.scheme import cluster_named, parent_of

    repository = up_to_date(call, request.repository, Role.AUTHOR)
    edition = _clusters(call, repository)
    uri = cluster_named(edition.thesaurus, request.cluster, repository.language)
    into = parent_of(edition.thesaurus, uri, request.into, repository.language)
    query = "SELECT origin FROM record_subjects WHERE repository_id = ? AND uri = ?"
    confirmed = [origin == Origin.CONFIRMED for (origin,) in call.app.database.rows(query, [repository.id, uri])]
    proposing = ProposeRequest(
        thesaurus=edition.name,
        changes=[Change(merge=Merger(uri=uri, into=into, drop_labels=True))],
        reason=request.reason,
        accept=request.accept,
        dry_run=request.dry_run,
    )
    answer = call.invoke("Propose", proposing)
    return pb.MergeClusterResponse(
        proposal=answer.proposal,
        preview=answer.preview,
        confirmed_count=confirmed.count(True),
        unconfirmed_count=confirmed.count(False),
    )


def _clusters(call: Call, repository: Repository) -> Edition:
    if not repository.thesaurus:
        raise InvalidInputError(
            f"{repository.name} has no thesaurus, and so no clusters. Give it one with `usefor records set -t NAME`."
        )
    return call.edition(repository.thesaurus)

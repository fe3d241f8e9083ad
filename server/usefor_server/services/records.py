"""Reading, searching and changing records. The work is in `usefor_server.repositories`, which is loaded on use."""

from collections.abc import Iterator

from usefor import InvalidInputError
from usefor._model.language_tags import checked
from usefor_proto.v1 import records_pb2 as pb
from usefor_proto.v1.changes_pb2 import Change, Difference
from usefor_proto.v1.review_pb2 import PROPOSAL_STATUS_ACCEPTED, ProposeRequest
from usefor_server.access import Role
from usefor_server.repositories.access import repository_named, visible_repositories
from usefor_server.repositories.repository import Repository
from usefor_server.repositories.store import RecordStore
from usefor_server.review.changes import STORED_CHANGES
from usefor_server.services.call import Call
from usefor_server.services.downloads import in_pieces
from usefor_server.services.operations import operation
from usefor_server.store.catalog import Entry


class _RecordChanges:
    def preview(self, call: Call, entry: Entry, change: Change) -> tuple[str, Difference]:
        from usefor_server.repositories.editing import preview

        return preview(call, entry, change.record)

    def apply(self, call: Call, entry: Entry, change: Change) -> Change:
        from usefor_server.repositories.editing import apply

        return Change(record=apply(call, entry, change.record))


STORED_CHANGES["record"] = _RecordChanges()


def up_to_date(call: Call, name: str, role: Role = Role.ANONYMOUS) -> Repository:
    """A server indexes again in the background. With none running, whoever reads the index does it first."""
    from usefor_server.repositories.reindexing import catch_up

    repository = repository_named(call, name, role)
    if not call.app.shelf.preloads:
        catch_up(call.app, repository)
    return repository


@operation()
def search_records(call: Call, request: pb.SearchRecordsRequest) -> pb.SearchRecordsResponse:
    from usefor_server.repositories.search.answering import Search
    from usefor_server.repositories.search.collection import reading

    with reading(call.app.database, up_to_date(call, request.repository)) as collection:
        return Search(call, collection, request).answer()


@operation()
def find_similar_records(call: Call, request: pb.FindSimilarRecordsRequest) -> pb.FindSimilarRecordsResponse:
    from usefor_server.repositories.search.answering import similar
    from usefor_server.repositories.search.collection import reading

    with reading(call.app.database, up_to_date(call, request.repository)) as collection:
        return pb.FindSimilarRecordsResponse(records=similar(call, collection, request))


@operation()
def browse_records(call: Call, request: pb.BrowseRecordsRequest) -> pb.BrowseRecordsResponse:
    from usefor_server.repositories.search.answering import browse
    from usefor_server.repositories.search.collection import reading

    with reading(call.app.database, up_to_date(call, request.repository)) as collection:
        return browse(call, collection, request)


@operation()
def count_records(call: Call, request: pb.CountRecordsRequest) -> pb.CountRecordsResponse:
    from usefor_server.repositories.search.answering import concept_count
    from usefor_server.repositories.search.collection import reading

    edition, response = call.edition(request.thesaurus), pb.CountRecordsResponse()
    uri = edition.thesaurus.concept(request.uri).uri
    for repository in (r for r in visible_repositories(call) if r.thesaurus == edition.name):
        with reading(call.app.database, up_to_date(call, repository.name)) as collection:
            response.counts.append(concept_count(collection, edition, uri))
    return response


@operation()
def get_record(call: Call, request: pb.GetRecordRequest) -> pb.GetRecordResponse:
    from usefor_server.repositories.messages import record_message

    store = RecordStore(call.app.database, up_to_date(call, request.repository))
    language = checked(request.language) or store.repository.language
    return pb.GetRecordResponse(record=record_message(call, store, store.record(request.identifier), language))


@operation(Role.SIGNED_IN)
def change_records(call: Call, request: pb.ChangeRecordsRequest) -> pb.ChangeRecordsResponse:
    from usefor_server.repositories.editing import apply_unreviewed

    repository = up_to_date(call, request.repository, Role.AUTHOR)
    changes = [Change(record=change) for change in request.changes]
    if not changes or any(change.record.repository not in ("", repository.name) for change in changes):
        raise InvalidInputError(f"Give at least one change, and only to records of {repository.name}.")
    for change in changes:
        change.record.repository = repository.name
    if not repository.thesaurus:
        store = RecordStore(call.app.database, repository)
        return pb.ChangeRecordsResponse(applied=True, identifiers=apply_unreviewed(call, store, request.changes))
    proposing = ProposeRequest(
        thesaurus=repository.thesaurus, changes=changes, reason=request.reason, accept=request.accept
    )
    answer = call.invoke("Propose", proposing)
    return pb.ChangeRecordsResponse(
        proposal=answer.proposal,
        applied=answer.proposal.status == PROPOSAL_STATUS_ACCEPTED,
        identifiers=[difference.uri for difference in answer.preview],
    )


@operation()
def export_records(call: Call, request: pb.ExportRecordsRequest) -> Iterator[pb.ExportRecordsResponse]:
    from usefor_server.repositories.exporting import WRITERS, Export, checked_format

    repository = up_to_date(call, request.repository)
    writer = WRITERS[checked_format(request.format or "turtle", WRITERS)]
    yield pb.ExportRecordsResponse(media_type=writer.media_type, file_name=repository.name + writer.suffix)
    export = Export(RecordStore(call.app.database, repository), request.confirmed_only)
    yield from (pb.ExportRecordsResponse(content=piece) for piece in in_pieces(writer.write(export)))


@operation(Role.SIGNED_IN)
def train_on_records(call: Call, request: pb.TrainOnRecordsRequest) -> pb.TrainOnRecordsResponse:
    from usefor_server.repositories.training import train_on_confirmed

    answer = train_on_confirmed(call, RecordStore(call.app.database, up_to_date(call, request.repository, Role.EDITOR)))
    up_to_date(call, request.repository)
    return pb.TrainOnRecordsResponse(models=answer.models, record_count=answer.corpus.document_count)

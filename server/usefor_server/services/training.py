"""Training, listing and removing models."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

from usefor import InvalidInputError, NotFoundError
from usefor._checkpoint import checkpoint
from usefor._model.language_tags import checked, primary
from usefor_learning.corpus import Document
from usefor_proto.v1 import training_pb2 as pb
from usefor_server.access import Role
from usefor_server.services import normalizers
from usefor_server.services.call import Call
from usefor_server.services.conversion import timestamp
from usefor_server.services.corpora import Upload, uploaded_corpus
from usefor_server.services.downloads import in_pieces
from usefor_server.services.operations import operation
from usefor_server.services.subjects import SUBJECT_MODEL
from usefor_server.services.uploads import first_and_all
from usefor_server.shelf import Edition
from usefor_server.store.catalog import Entry

if TYPE_CHECKING:
    from usefor_learning.corpora.packed import PackedCorpus


@dataclass(frozen=True)
class Kind:
    number: pb.ModelKind.ValueType
    attachment: str
    learns_from: Callable[[Document], bool]

    @property
    def corpus_attachment(self) -> str:
        return f"{self.attachment}-corpus"


SUBJECTS = Kind(pb.MODEL_KIND_SUBJECTS, SUBJECT_MODEL, lambda d: bool(d.subjects))
# A document with nothing marked in it shows which labels mislead. One with only subjects was never marked.
LINKING = Kind(pb.MODEL_KIND_LINKING, normalizers.LINKING, lambda d: bool(d.mentions or not d.subjects))
_KINDS = (SUBJECTS, LINKING)


@dataclass(frozen=True)
class _Trained:
    kind: Kind
    corpus: PackedCorpus
    model: bytes
    summary: dict[str, Any]


@operation(Role.EDITOR)
def train(call: Call, requests: Iterable[pb.TrainRequest]) -> pb.TrainResponse:
    options, pieces = first_and_all(requests)
    upload = uploaded_corpus(call, call.edition(options.thesaurus), options, pieces)
    kinds = [kind for kind, wanted in ((SUBJECTS, upload.has_subjects), (LINKING, upload.has_mentions)) if wanted]
    # One training at a time, in any process, bounds the memory and lets each addition build on the last.
    with call.app.folder.lock("training"):
        call.app.shelf.refresh()
        edition = call.edition(options.thesaurus)
        results = [_trained(call, edition, kind, upload, options.add) for kind in kinds]
        checkpoint("Saving")
        _store(call, edition.entry, results, upload.language)
    call.app.shelf.refresh()
    return pb.TrainResponse(
        models=_models(call.edition(edition.name).entry, kinds, upload.language), corpus=upload.report
    )


@operation()
def list_models(call: Call, request: pb.ListModelsRequest) -> pb.ListModelsResponse:
    return pb.ListModelsResponse(models=_models(call.edition(request.thesaurus).entry, _KINDS))


@operation(Role.READER)
def export_model(call: Call, request: pb.ExportModelRequest) -> Iterator[pb.ExportModelResponse]:
    entry, language = call.edition(request.thesaurus).entry, primary(checked(request.language))
    if not (attached := entry.attachments.get((LINKING.attachment, language))):
        raise _no_model(entry, f"linking model in {language!r}")
    for number, piece in enumerate(in_pieces([call.app.catalog.read_attachment(attached)])):
        yield pb.ExportModelResponse(content=piece, file_name="" if number else f"{entry.name}-{language}.linking")


@operation(Role.EDITOR)
def remove_models(call: Call, request: pb.RemoveModelsRequest) -> pb.RemoveModelsResponse:
    if request.kind not in pb.ModelKind.values():
        raise InvalidInputError(f"kind {request.kind} is not one of: {', '.join(pb.ModelKind.keys())}.")
    call.app.shelf.refresh()
    entry = call.edition(request.thesaurus).entry
    kinds = {kind.number: kind for kind in _KINDS if request.kind in (kind.number, pb.MODEL_KIND_UNSPECIFIED)}
    models = _models(entry, kinds.values(), primary(checked(request.language)))
    if not models:
        raise _no_model(entry, "such model")
    for model in models:
        call.app.catalog.detach(entry, kinds[model.kind].corpus_attachment, model.language)
        call.app.catalog.detach(entry, kinds[model.kind].attachment, model.language)
    call.app.shelf.refresh()
    return pb.RemoveModelsResponse(models=models)


def learned_documents(call: Call, entry: Entry, kind: Kind, language: str) -> Iterable[Document]:
    """Those that the model in service was trained on."""
    from usefor_learning.corpora.packed import PackedCorpus

    attached = entry.attachments.get((kind.corpus_attachment, language))
    return PackedCorpus(call.app.catalog.read_attachment(attached)) if attached else ()


def _trained(call: Call, edition: Edition, kind: Kind, upload: Upload, adds: bool) -> _Trained:
    from usefor_learning.corpora.packed import PackedCorpus
    from usefor_learning.corpora.references import References, Resolved
    from usefor_learning.linking import train_linker
    from usefor_learning.subjects import train_subjects

    documents: Iterable[Document] = filter(kind.learns_from, upload.documents)
    if adds:
        new_texts = {hash(document.text) for document in upload.documents if kind.learns_from(document)}
        earlier = learned_documents(call, edition.entry, kind, upload.language)
        documents = chain((document for document in earlier if hash(document.text) not in new_texts), documents)
    corpus = PackedCorpus.of(documents)
    resolved = Resolved(corpus, References(edition.thesaurus, upload.language))
    trainer = train_subjects if kind is SUBJECTS else train_linker
    model, summary = trainer(edition.thesaurus, upload.language, resolved)
    count = sum(map(kind.learns_from, resolved))
    return _Trained(kind, corpus, model, {**summary, "document_count": count, "version": edition.version})


def _no_model(entry: Entry, what: str) -> NotFoundError:
    return NotFoundError(f"{entry.name} has no {what}. `usefor models list -t {entry.name}` shows what it has.")


def _store(call: Call, entry: Entry, results: Iterable[_Trained], language: str) -> None:
    attached: dict[str, tuple[bytes, dict[str, Any]]] = {}
    for result in results:
        attached[result.kind.corpus_attachment] = (result.corpus.content, {})
        attached[result.kind.attachment] = (result.model, result.summary)
    call.app.catalog.attach_together(entry, language, attached)


def _models(entry: Entry, kinds: Iterable[Kind], language: str = "") -> list[pb.Model]:
    return [
        pb.Model(
            kind=kind.number,
            language=attached.language,
            document_count=attached.summary.get("document_count", 0),
            version=attached.summary.get("version", 0),
            create_time=timestamp(attached.created),
            digest=attached.digest,
        )
        for kind in kinds
        for _, attached in sorted(entry.attachments.items())
        if attached.kind == kind.attachment and language in ("", attached.language)
    ]

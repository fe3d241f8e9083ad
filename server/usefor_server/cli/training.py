"""usefor train and models"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from usefor_proto.v1 import training_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command, group
from usefor_server.cli.corpora import Corpus, SkipMalformed, call_with_corpus, warn_of
from usefor_server.cli.output import say, show, table, write
from usefor_server.json_mapping import short_name

group("models", "List, export or remove what was trained.", options.IMPROVE)


class Kind(StrEnum):
    SUBJECTS = "subjects"
    LINKING = "linking"


@command("train", options.IMPROVE)
def train(
    backend: Backend,
    corpus: Corpus,
    thesaurus: options.Thesaurus,
    language: options.TextLanguage = "",
    add: Annotated[bool, typer.Option("--add", help="Keep the documents learned from before, and add these.")] = False,
    skip_malformed: SkipMalformed = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Learn from documents that people have indexed, and put the model in service."""

    def report(answer: pb.TrainResponse) -> None:
        for model in answer.models:
            say(f"{_name(model)} of {thesaurus} is in service. Documents learned from: {model.document_count:,}.")

    request = pb.TrainRequest(thesaurus=thesaurus, language=language, add=add, skip_malformed=skip_malformed)
    answer = call_with_corpus(backend, "Train", request, corpus)
    warn_of(answer.corpus)
    show(answer, output_format, report)


@command("models list")
def list_models(
    backend: Backend, thesaurus: options.Thesaurus, output_format: options.OutputFormat = options.Format.TEXT
) -> None:
    """List the trained models."""

    def report(answer: pb.ListModelsResponse) -> None:
        rows = [(_kind(m), m.language, m.document_count, m.create_time, m.version) for m in answer.models]
        table(["Kind", "Language", "Documents", "Trained", "On version"], rows, "None yet: see `usefor train`.")

    show(backend.call("ListModels", pb.ListModelsRequest(thesaurus=thesaurus)), output_format, report)


@command("models export")
def export_model(
    backend: Backend,
    thesaurus: options.Thesaurus,
    language: options.Language,
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")],
) -> None:
    """Write a linking model as a file, for use in Python."""
    pieces = backend.call("ExportModel", pb.ExportModelRequest(thesaurus=thesaurus, language=language))
    write((piece.content for piece in pieces), output)


@command("models remove")
def remove_models(
    backend: Backend,
    thesaurus: options.Thesaurus,
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Only of this language.")] = "",
    kind: Annotated[Kind | None, typer.Option(help="Only of this kind.")] = None,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Delete models, with the stored copies of their documents."""

    def report(answer: pb.RemoveModelsResponse) -> None:
        for model in answer.models:
            say(f"{_name(model)} of {thesaurus} was removed.")

    request = pb.RemoveModelsRequest(thesaurus=thesaurus, language=language)
    if kind:
        request.kind = pb.ModelKind.Value(f"MODEL_KIND_{kind.name}")
    show(backend.call("RemoveModels", request), output_format, report)


def _kind(model: pb.Model) -> str:
    return short_name(pb.ModelKind.DESCRIPTOR, model.kind)


def _name(model: pb.Model) -> str:
    return f"The {_kind(model)} model ({model.language})"

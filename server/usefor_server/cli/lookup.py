"""usefor lookup"""

from typing import Annotated

import typer

from usefor_proto.v1 import lookup_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.normalize import candidate_cells
from usefor_server.cli.output import show, table
from usefor_server.cli.texts import answers


@command("lookup", options.USE)
def lookup(
    backend: Backend,
    text: options.Text = None,
    thesaurus: options.Thesaurus = "",
    language: options.TextLanguage = "",
    output_format: options.OutputFormat = options.Format.TEXT,
    file: options.TextFile = None,
    jsonl: options.JsonLines = None,
    limit: options.Limit = 0,
    min_score: options.MinScore = 0,
    around: Annotated[str, typer.Option("--context", metavar="TEXT", help="The text around the term.")] = "",
    descriptor_language: options.DescriptorLanguage = "",
    branch: options.Branches = None,
    group: options.Groups = None,
    exclude: options.Excluded = None,
) -> None:
    """Rank the concepts that a term may mean, though it equals no label."""
    request = pb.LookupRequest(
        thesaurus=thesaurus,
        language=language,
        limit=limit,
        min_score=min_score,
        context=around.encode(errors="replace").decode(),
        descriptor_language=descriptor_language,
        branches=branch,
        groups=group,
        exclude=exclude,
    )
    for answer in answers(backend, "Lookup", request, text, file, jsonl):
        show(answer, output_format, lambda answer: _report(request, answer))


def _report(request: pb.LookupRequest, answer: pb.LookupResponse) -> None:
    language = request.descriptor_language or answer.language
    rows = [candidate_cells(candidate, language) for candidate in answer.candidates]
    table(["Descriptor", "Matched", "Score", "URI"], rows, f"No match ({answer.language}).")

"""usefor subjects"""

from usefor_proto.v1 import subjects_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.output import show, table
from usefor_server.cli.texts import answers


@command("subjects", options.USE)
def subjects(
    backend: Backend,
    text: options.Text = None,
    thesaurus: options.Thesaurus = "",
    language: options.TextLanguage = "",
    output_format: options.OutputFormat = options.Format.TEXT,
    file: options.TextFile = None,
    jsonl: options.JsonLines = None,
    limit: options.Limit = 0,
    min_score: options.MinScore = 0,
    descriptor_language: options.DescriptorLanguage = "",
) -> None:
    """Say what a document is about: the ten likeliest subjects, or --limit."""
    request = pb.SuggestSubjectsRequest(
        thesaurus=thesaurus,
        language=language,
        limit=limit,
        min_score=min_score,
        descriptor_language=descriptor_language,
    )
    for answer in answers(backend, "SuggestSubjects", request, text, file, jsonl):
        show(answer, output_format, _report)


def _report(answer: pb.SuggestSubjectsResponse) -> None:
    rows = [(s.pref_label, f"{s.score:.2f}", s.mention_count or "implied", s.uri) for s in answer.subjects]
    table(["Subject", "Score", "Mentions", "URI"], rows, f"No subject found ({answer.language}).")

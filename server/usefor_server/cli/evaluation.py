"""usefor eval"""

from typing import Annotated

import typer

from usefor_proto.v1 import training_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.corpora import Corpus, SkipMalformed, call_with_corpus, warn_of
from usefor_server.cli.output import say, show, table, warn

_MISTAKES_SHOWN = 8
# By whether a mistake has an expected concept, and a found one.
_HEADINGS = {
    (True, True): "Most often confused",
    (True, False): "Most often missed",
    (False, True): "Most often wrongly given",
}


@command("eval", options.IMPROVE)
def evaluate(
    backend: Backend,
    corpus: Corpus,
    thesaurus: options.Thesaurus,
    language: options.TextLanguage = "",
    limit: Annotated[int, typer.Option(min=1, max=1_000, metavar="K", help="Subjects judged for each document.")] = 5,
    min_score: options.MinScore = 0,
    skip_malformed: SkipMalformed = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Measure accuracy on documents that people have indexed, and list the commonest errors."""
    request = pb.EvaluateRequest(
        thesaurus=thesaurus, language=language, limit=limit, min_score=min_score, skip_malformed=skip_malformed
    )
    answer = call_with_corpus(backend, "Evaluate", request, corpus)
    warn_of(answer.corpus)
    if seen := max(answer.subjects.seen_document_count, answer.mentions.seen_document_count):
        warn(f"Warning: the model was trained on {seen:,} of these documents. It will do worse on new ones.")
    show(answer, output_format, _report)


def _report(answer: pb.EvaluateResponse) -> None:
    for title, evaluation in (("Subjects", answer.subjects), ("Mentions", answer.mentions)):
        if evaluation.document_count:
            state = "trained" if evaluation.trained else "untrained"
            say(f"{title} ({answer.language}, {state}). Documents: {evaluation.document_count:,}", "bold")
            rows = [(m.name, f"{m.value:.1%}", f"{m.low:.1%} to {m.high:.1%}") for m in evaluation.measures]
            table(["Measure", "Value", "95% interval"], rows)
            _report_mistakes(evaluation)


def _report_mistakes(evaluation: pb.Evaluation) -> None:
    for kind, heading in _HEADINGS.items():
        of_kind = [m for m in evaluation.mistakes if (bool(m.expected_uri), bool(m.found_uri)) == kind]
        mistakes = of_kind[:_MISTAKES_SHOWN]
        columns: dict[str, list[object]] = {
            "Times": [m.count for m in mistakes],
            "Text": [m.text for m in mistakes],
            "Expected": [m.expected_label for m in mistakes],
            "Found": [m.found_label for m in mistakes],
            "First in": [m.document_id for m in mistakes],
        }
        if filled := {header: cells for header, cells in columns.items() if any(cells)}:
            say(f"\n{heading}", "bold")
            table(list(filled), zip(*filled.values(), strict=True))
    say()

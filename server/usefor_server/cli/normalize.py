"""usefor normalize"""

import re
from enum import StrEnum
from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import concepts_pb2
from usefor_proto.v1 import normalize_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.output import console, harmless, say, show, table, write
from usefor_server.cli.texts import answers
from usefor_server.json_mapping import enum_number, short_name


class AnswerFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    TURTLE = "turtle"
    RDFXML = "rdfxml"
    JSONLD = "jsonld"
    NTRIPLES = "ntriples"

    @property
    def rdf_format(self) -> concepts_pb2.RdfFormat.ValueType:
        number = (
            0
            if self in (AnswerFormat.TEXT, AnswerFormat.JSON)
            else enum_number(concepts_pb2.RdfFormat.DESCRIPTOR, self)
        )
        return concepts_pb2.RdfFormat.ValueType(number)


_NO_MATCH = ("", "no match", "", "")

AnyFormat = Annotated[AnswerFormat, typer.Option("--format", "-f", help="text, json, or SKOS in an RDF syntax.")]


@command("normalize", options.USE)
def normalize(
    backend: Backend,
    text: options.Text = None,
    thesauri: Annotated[
        list[str] | None, typer.Option("--thesaurus", "-t", metavar="NAME", help="The thesaurus. Repeatable.")
    ] = None,
    language: options.TextLanguage = "",
    output_format: AnyFormat = AnswerFormat.TEXT,
    file: options.TextFile = None,
    jsonl: options.JsonLines = None,
    descriptor_language: options.DescriptorLanguage = "",
    branch: options.Branches = None,
    group: options.Groups = None,
    exclude: options.Excluded = None,
    span: Annotated[
        list[str] | None, typer.Option(metavar="START-END", help="Link just these characters. Repeatable.")
    ] = None,
    typos: Annotated[bool, typer.Option("--typos", help="Forgive slips of the keyboard; for queries.")] = False,
    min_score: options.MinScore = 0,
    overlapping: Annotated[bool, typer.Option("--overlapping", help="Also match labels inside longer ones.")] = False,
    target: Annotated[str, typer.Option(metavar="NAME", help="Answer in this thesaurus, through mappings.")] = "",
) -> None:
    """Find the concepts that a text mentions, and rewrite it in descriptors."""
    first, *others = thesauri or [""]
    request = pb.NormalizeRequest(
        thesaurus=first,
        thesauri=others,
        language=language,
        rdf_format=output_format.rdf_format,
        descriptor_language=descriptor_language,
        branches=branch,
        groups=group,
        exclude=exclude,
        overlapping=overlapping,
        target_thesaurus=target,
        spans=map(_span, span or ()),
        typos=typos,
        min_score=min_score,
    )
    for answer in answers(backend, "Normalize", request, text, file, jsonl):
        if request.rdf_format:
            write(answer.rdf.encode())
        else:
            show(answer, options.Format(output_format), lambda answer: _report(request, answer))


def _span(written: str) -> pb.Span:
    if not (found := re.fullmatch(r"([0-9]{1,9})[-:]([0-9]{1,9})", written)):
        raise InvalidInputError(f"--span {written[:40]!r} is not a start and an end, such as 0-12.")
    return pb.Span(start=int(found[1]), end=int(found[2]))


def candidate_cells(candidate: pb.Candidate, language: str) -> tuple[str, str, str, str]:
    """The descriptor, how it matched, the score and the URI."""
    descriptor = _descriptor(candidate, language.partition("-")[0])
    return descriptor, how_it_matched(candidate), f"{candidate.score:.2f}", candidate.uri


def how_it_matched(candidate: pb.Candidate) -> str:
    role = "descriptor" if candidate.label_kind == concepts_pb2.LABEL_KIND_PREFERRED else "entry term"
    kinds = ", ".join(short_name(pb.MatchKind.DESCRIPTOR, kind).replace("_", " ") for kind in candidate.match_kinds)
    label = "" if candidate.matched_label == candidate.pref_label else f' "{candidate.matched_label}"'
    return f"{role}{label}: {kinds}"


def _report(request: pb.NormalizeRequest, answer: pb.NormalizeResponse) -> None:
    from rich.text import Text

    highlighted = Text(harmless(request.text))
    for mention in answer.mentions:
        highlighted.stylize("bold black on yellow", mention.start, mention.end)
    console().print(highlighted, soft_wrap=True)
    if answer.mentions:
        say(f"→ {answer.normalized_text}", "green")
    say()
    wanted = request.descriptor_language or answer.language
    rows = [
        (
            "  or" if place else " ".join(mention.text.split()),
            "" if place else f"{mention.start}-{mention.end}",
            *cells,
        )
        for mention in answer.mentions
        for place, cells in enumerate([candidate_cells(c, wanted) for c in mention.candidates] or [_NO_MATCH])
    ]
    table(["Mention", "At", "Descriptor", "Matched", "Score", "URI"], rows, f"No concept found ({answer.language}).")
    for mention in answer.deprecated_mentions:
        say(f'"{mention.text}" is deprecated and has no successor: {mention.candidates[0].uri}', "dim")


def _descriptor(candidate: pb.Candidate, language: str) -> str:
    own = candidate.pref_label_language
    return candidate.pref_label + (f" [{own}]" if own and own.partition("-")[0] != language else "")

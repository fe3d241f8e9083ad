"""usefor align"""

from collections import Counter
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from typing import Annotated

import msgspec
import typer

from usefor import InvalidInputError
from usefor_proto.v1 import quality_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.long_lists import all_pages
from usefor_server.cli.operands import Operand, Reader, Stored, operand, stored
from usefor_server.cli.output import harmless, progress, warn, write
from usefor_server.json_mapping import to_json


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    SKOS = "skos"
    TURTLE = "turtle"
    SSSOM = "sssom"


_DOCUMENTS = {
    Format.SKOS: pb.ALIGNMENT_FORMAT_SKOS,
    Format.TURTLE: pb.ALIGNMENT_FORMAT_SKOS,
    Format.SSSOM: pb.ALIGNMENT_FORMAT_SSSOM,
}
_SUFFIXES = {".json": Format.JSON, ".ttl": Format.SKOS, ".tsv": Format.SSSOM}
_MAX_COLUMN_WIDTH = 40


@command("align", options.KEEP)
def align(
    backend: Backend,
    source: Annotated[str, typer.Argument(help="A file, or NAME[@VERSION].", show_default=False)],
    target: Annotated[str, typer.Argument(help="The same. With -t, give the target alone.", show_default=False)] = "",
    thesaurus: options.Thesaurus = "",
    language: Annotated[
        str, typer.Option("--lang", "-l", metavar="L", help="Of the descriptors shown, and of labels that state none.")
    ] = "",
    min_score: Annotated[float | None, typer.Option(min=0, max=1, metavar="0..1", help="0.5 unless given.")] = None,
    output_format: Annotated[
        Format | None, typer.Option("--format", "-f", help="skos is Turtle. Else by --output, or text.")
    ] = None,
    output: options.Output = None,
    input_format: options.InputFormat = "",
    encoding: options.Encoding = "",
    base: options.Base = "",
    column: options.Columns = None,
    sheet: options.Sheet = "",
) -> None:
    """List likely mappings from one thesaurus to another."""
    if bool(target) == bool(thesaurus):
        raise InvalidInputError("Name two thesauri to align: `usefor align SOURCE TARGET`.")
    pair = (stored(thesaurus), operand(source)) if thesaurus else (operand(source), operand(target))
    chosen = output_format or _SUFFIXES.get(output.suffix if output else "", Format.TEXT)
    document = _DOCUMENTS.get(chosen, pb.ALIGNMENT_FORMAT_UNSPECIFIED)
    request = pb.AlignThesauriRequest(language=language, min_score=min_score, format=document)
    with progress("Aligning"):
        answer = _aligned(Reader(backend, language, input_format, encoding, base, column, sheet), *pair, request)
    if chosen is Format.JSON:
        write(msgspec.json.format(to_json(answer)) + b"\n", output)
    else:
        write((answer.document or _text(answer)).encode(), output)
    kinds = Counter(mapping.relation for mapping in answer.mappings).most_common()
    counts = ", ".join(f"{count:,} {relation}" for relation, count in kinds) or "No likely mappings"
    warn(f"{counts}, from labels in {', '.join(answer.languages)}.")


def _aligned(
    reader: Reader, source: Operand, target: Operand, request: pb.AlignThesauriRequest
) -> pb.AlignThesauriResponse:
    from usefor._alignment import aligning
    from usefor_server.services.align import align_response

    if isinstance(source, Stored) and isinstance(target, Stored):
        request.thesaurus, request.version = source.name, source.version
        request.target_thesaurus, request.target_version = target.name, target.version
        ask: Callable[..., pb.AlignThesauriResponse] = partial(reader.backend.call, "AlignThesauri")
    else:
        alignment = aligning.align(*reader.read_both(source, target), request.language)
        ask = partial(align_response, alignment)
    return all_pages(ask, request, "mappings", "format")


def _text(answer: pb.AlignThesauriResponse) -> str:
    width = min(max((len(mapping.source.label) for mapping in answer.mappings), default=0), _MAX_COLUMN_WIDTH)
    return "".join(
        harmless(f"{x.score:.2f}  {x.source.label:{width}}  {x.relation:11}  {x.target.label}  ({_reasons(x)})\n")
        for x in answer.mappings
    )


def _reasons(mapping: pb.LikelyMapping) -> str:
    reasons = [", ".join(pair.language for pair in mapping.labels)]
    best = mapping.labels[0]
    if (best.source_label, best.target_label) != (mapping.source.label, mapping.target.label):
        reasons.append(f'"{best.source_label}" = "{best.target_label}"')
    if mapping.shared_neighbours:
        reasons.append(f"shared neighbours: {mapping.shared_neighbours}")
    return "; ".join([*reasons, "already stated"] if mapping.stated else reasons)

"""Options and help headings that several commands share, so that they are spelled alike."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from usefor import InvalidInputError

USE = "Use a thesaurus"
KEEP = "Keep thesauri"
IMPROVE = "Improve a thesaurus"
RUN = "Run a server"
PANELS = (USE, KEEP, IMPROVE, RUN)
"""In the order of the help."""


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


Thesaurus = Annotated[str, typer.Option("--thesaurus", "-t", metavar="NAME", help="The thesaurus.")]
Repository = Annotated[str, typer.Option("--repository", "-r", metavar="NAME", help="The repository.")]
Language = Annotated[str, typer.Option("--lang", "-l", metavar="L", help="A language code, such as es.")]
TextLanguage = Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Of the text; detected if not given.")]
OutputFormat = Annotated[Format, typer.Option("--format", "-f", help="text is for reading, json is exact.")]
Limit = Annotated[int, typer.Option(min=0, max=2**31 - 1, metavar="N", help="How many at most.", show_default=False)]
PageToken = Annotated[str, typer.Option(help="Go on from an earlier page.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write to this file.")]

Text = Annotated[str | None, typer.Argument(help="The text. Else --file, --jsonl or standard input.")]
TextFile = Annotated[str | None, typer.Option("--file", metavar="PATH", help="Read the text from a file, or - .")]
JsonLines = Annotated[
    str | None, typer.Option("--jsonl", metavar="PATH", help="Answer each line of a JSON Lines file, or of - .")
]

DescriptorLanguage = Annotated[
    str, typer.Option("--descriptor-lang", metavar="L", help="Give the descriptors in another language.")
]
Branches = Annotated[list[str] | None, typer.Option(metavar="URI", help="Keep to this concept and below.")]
Groups = Annotated[list[str] | None, typer.Option(metavar="URI", help="Keep to this group.")]
Excluded = Annotated[list[str] | None, typer.Option(metavar="URI", help="Leave this concept out.")]
MinScore = Annotated[float, typer.Option(metavar="0..1", help="Leave out what scores less.", show_default=False)]

Reason = Annotated[str, typer.Option("--reason", "-m", help="Why; it goes in the history.")]
Accept = Annotated[bool, typer.Option("--accept", help="Accept it in the same step, as an editor may.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only show what it would do.")]
Private = Annotated[bool, typer.Option("--private", help="Show it only to people with a role in it.")]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")]

_READING = "Reading files"
InputFormat = Annotated[str, typer.Option(help="Told from the content unless given.", rich_help_panel=_READING)]
Encoding = Annotated[str, typer.Option(help="Told from the content unless given.", rich_help_panel=_READING)]
Sheet = Annotated[str, typer.Option(help="The sheet of a workbook to read.", rich_help_panel=_READING)]
Base = Annotated[
    str, typer.Option(metavar="IRI", help="For relative IRIs, and terms that have no URI.", rich_help_panel=_READING)
]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="HEADER=MEANING", help="What a table's column holds. Repeatable.", rich_help_panel=_READING),
]


def meanings_of(columns: list[str] | None) -> dict[str, str]:
    """By header, from the values of --column."""
    meanings = {}
    for column in columns or ():
        header, _, meaning = column.rpartition("=")
        if not header:
            raise InvalidInputError(
                f'--column {column!r} should be a header or a number, "=", and what the column holds.'
            )
        meanings[header] = meaning
    return meanings

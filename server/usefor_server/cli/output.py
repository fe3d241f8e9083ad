"""Results go to standard output; progress and warnings to standard error. Users' text is never read as markup."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import msgspec
import typer
from google.protobuf.message import Message

from usefor import InvalidInputError
from usefor._checkpoint import watching
from usefor_server.cli.options import Format
from usefor_server.json_mapping import to_json

if TYPE_CHECKING:
    from rich.console import Console

M = TypeVar("M", bound=Message)

# A terminal would obey these.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: str) -> str:
    """Of the same length, so that offsets hold."""
    return _CONTROLS.sub(" ", text)


@cache
def console() -> "Console":
    from rich.console import Console

    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 400)


def say(text: str = "", style: str | None = None) -> None:
    console().print(harmless(text), style=style, soft_wrap=True)


def warn(text: str) -> None:
    print(harmless(text), file=sys.stderr)


def confirm_deletion(what: str, is_confirmed: bool) -> None:
    """Asks, unless --yes was given. A script cannot be asked."""
    if is_confirmed:
        return
    if not sys.stdin.isatty():
        raise InvalidInputError(f"This deletes {what} for good. Add --yes if you mean it.")
    typer.confirm(f"Delete {what} for good?", abort=True, err=True)


def show(answer: M, output_format: Format, as_text: Callable[[M], None]) -> None:
    if output_format is Format.JSON:
        write(msgspec.json.format(to_json(answer)) + b"\n")
    else:
        as_text(answer)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], if_empty: str = "") -> None:
    from rich import box
    from rich.table import Table

    cells = [[f"{x:,}" if type(x) is int else harmless(str(x)) for x in row] for row in rows]
    if not cells:
        if if_empty:
            say(if_empty, "dim")
        return
    layout = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        layout.add_column(header, overflow="fold")
    for row in cells:
        layout.add_row(*row)
    with console().capture() as drawn:
        console().print(layout)
    print(*(line.rstrip() for line in drawn.get().splitlines()), sep="\n", flush=True)


def format_of(output: Path | None, by_suffix: Mapping[str, str]) -> str:
    """Empty for the default. A file named .ods or .gz that held Turtle would open in no program."""
    suffix = output.suffix.lower() if output else ""
    if suffix and suffix not in by_suffix:
        raise InvalidInputError(
            f"No export format ends in {suffix}. Give --format, or use one of: {', '.join(sorted(by_suffix))}."
        )
    return by_suffix.get(suffix, "")


def write(content: bytes | Iterable[bytes], path: Path | None = None) -> None:
    """To a file, which is not touched until there is something to put in it; or else to standard output."""
    pieces = [content] if isinstance(content, bytes) else list(content)
    if path:
        with path.open("wb") as file:
            file.writelines(pieces)
    else:
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()


@contextmanager
def progress(first_stage: str) -> Iterator[None]:
    """Shows the checkpoints of the work inside: as a bar on a terminal, else as a line for each stage."""
    if not sys.stderr.isatty():
        shown: set[str] = set()

        def log_stage(stage: str, _: float | None) -> None:
            if stage and stage not in shown:
                shown.add(stage)
                warn(f"{stage}...")

        with watching(log_stage):
            yield
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(first_stage, total=None)

        def move(stage: str, done: float | None) -> None:
            if stage:
                bar.tasks[0].total = None if done is None else 1
                bar.update(task, description=stage, completed=done or 0)

        with watching(move):
            yield

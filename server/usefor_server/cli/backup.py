"""usefor backup and restore"""

from pathlib import Path
from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.output import progress, say, warn
from usefor_server.repositories.repository import Repositories


@command("backup", options.RUN)
def backup(backend: Backend, file: Annotated[Path, typer.Argument(help="A .tar or .tar.gz file to write.")]) -> None:
    """Save the whole data folder in one file. A server may be running on it."""
    from usefor_server.store.backup import back_up

    with progress("Backing up"):
        lost = back_up(backend.app.folder, file)
    say(f"{backend.app.folder.path} is saved in {file} ({file.stat().st_size:,} bytes).")
    _say_contents(backend)
    if lost:
        warn(f"These snapshots or models are missing from the folder, and so from the backup: {', '.join(lost)}.")


@command("restore", options.RUN)
def restore(
    backend: Backend,
    file: Annotated[Path, typer.Argument(help="What `usefor backup` wrote.")],
    replace: Annotated[bool, typer.Option("--replace", help="Lose what the data folder holds now.")] = False,
) -> None:
    """Fill the data folder from a backup. For one earlier version of a thesaurus, see `versions restore`."""
    from usefor_server.store import backup

    if backend.server:
        raise InvalidInputError("A backup is restored on the data folder itself. Run it without --server.")
    with progress("Restoring"):
        kept = backup.restore(Path(backend.settings().data_dir), file, replace)
    say(f"{file} is restored in {backend.app.folder.path}.")
    _say_contents(backend)
    if kept:
        warn(f"These were there already, and were kept although the backup's differ: {', '.join(kept)}.")


def _say_contents(backend: Backend) -> None:
    say(f"  Thesauri: {', '.join(backend.app.catalog.entries()) or 'none'}")
    if repositories := Repositories(backend.app.database).all():
        say(f"  Repositories: {', '.join(repository.name for repository in repositories)}")

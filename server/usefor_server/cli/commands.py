"""Declares commands. Each gets a `Backend` first, and the options that choose it, before or after its name."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import cache, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from usefor_server.cli.backend import Backend
from usefor_server.cli.options import PANELS


def _where(kind: Any, help_text: str, *flags: str, **options: Any) -> Any:
    return Annotated[kind | None, typer.Option(*flags, help=help_text, rich_help_panel="Where to work", **options)]


_BACKEND_OPTIONS = {
    "data_dir": _where(Path, "The data folder. Else USEFOR_DATA_DIR, else your user data folder."),
    "config": _where(Path, "A TOML file of settings. Else usefor.toml in the data folder."),
    "server": _where(str, "Work on a running server, by its gRPC port.", metavar="HOST:PORT"),
    "token": _where(str, "For --server. Else USEFOR_TOKEN."),
    "tls": _where(bool, "Reach the server over TLS.", "--tls"),
    "ca_cert": _where(Path, "Trust this certificate authority; implies --tls."),
    "client_cert": _where(Path, "For a server that asks for one.", hidden=True),
    "client_key": _where(Path, "Its key.", hidden=True),
}
_PARAMETERS = [
    inspect.Parameter("typer_context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context),
    *(
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in _BACKEND_OPTIONS.items()
    ),
]

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def command(name: str, panel: str | None = None) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """`name` may have two words, the first made by `group`. `panel` is its heading in the help."""

    def declare(run: Callable[..., None]) -> Callable[..., None]:
        group_name, _, own_name = name.rpartition(" ")
        parent = _group(group_name) if group_name else app
        parent.command(own_name, rich_help_panel=panel)(_with_backend(run))
        return run

    return declare


def order_help() -> None:
    """Modules are found in alphabetical order, and the help would list its panels as they first occur."""
    app.registered_commands.sort(key=lambda declared: PANELS.index(str(declared.rich_help_panel)))


def group(name: str, help_text: str, panel: str) -> None:
    app.add_typer(_group(name), name=name, help=help_text, rich_help_panel=panel)


@cache
def _group(name: str) -> typer.Typer:
    return typer.Typer(no_args_is_help=True)


def _with_backend(run: Callable[..., None]) -> Callable[..., None]:
    @wraps(run)
    def invoke(typer_context: typer.Context, **arguments: Any) -> None:
        given = {name: value for name in _BACKEND_OPTIONS if (value := arguments.pop(name)) is not None}
        root = typer_context.find_root()
        root.obj = replace(root.obj or Backend.from_environment(), **given)
        run(root.obj, **arguments)

    own = list(inspect.signature(run).parameters.values())[1:]
    invoke.__signature__ = inspect.Signature([*own, *_PARAMETERS])  # type: ignore[attr-defined]
    invoke.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *_PARAMETERS)}
    return invoke


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("usefor", version("usefor"))
        raise typer.Exit


def _root(
    backend: Backend,
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Turn the words people write into the descriptors a thesaurus prefers."""


app.callback()(_with_backend(_root))

"""usefor serve"""

from pathlib import Path
from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command


@command("serve", options.RUN)
def serve(
    backend: Backend,
    host: Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")] = None,
    grpc_port: Annotated[int | None, typer.Option(help="0 takes any free port.", show_default="50051")] = None,
    http_port: Annotated[int | None, typer.Option(help="0 takes any free port.", show_default="8080")] = None,
    workers: Annotated[int | None, typer.Option(help="Processes that share the ports.", show_default="1")] = None,
    follow: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Be a read-only replica of this server; needs --token.")
    ] = None,
    tls_cert: Annotated[Path | None, typer.Option(help="A PEM certificate chain, for both ports.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="Its key.")] = None,
    tls_client_ca: Annotated[Path | None, typer.Option(help="Ask clients for certificates of this authority.")] = None,
    setting: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Any other setting. Repeatable.")
    ] = None,
) -> None:
    """Serve the thesauri of the data folder, over gRPC and HTTP."""
    from usefor_server import serving

    if bare := next((item for item in setting or [] if "=" not in item), None):
        raise InvalidInputError(f'--set {bare[:80]!r} should be a name, "=" and a value.')
    others = {name.replace("-", "_"): value for name, _, value in (item.partition("=") for item in setting or [])}
    flags = {
        "host": host,
        "grpc_port": grpc_port,
        "http_port": http_port,
        "workers": workers,
        "follow": follow,
        "follow_token": backend.token if follow else None,
        "tls_cert": tls_cert,
        "tls_key": tls_key,
        "tls_client_ca": tls_client_ca,
    }
    serving.serve(backend.settings(**others | {name: value for name, value in flags.items() if value is not None}))

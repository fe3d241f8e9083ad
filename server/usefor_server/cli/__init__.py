"""The `usefor` command. It is one more door: each command builds a request and shows the answer."""

import gc
import io
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main() -> None:
    # gRPC's own log lines would bury our message, and a pool of BLAS threads only slows the start.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A console that lacks a letter still gets the rest.
    # Nearly all that we keep is modules and caches, which the cycle collector would search again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from usefor import UseforError
    from usefor_server.cli.commands import app, order_help
    from usefor_server.discovery import modules_of

    modules_of(__name__)
    order_help()
    try:
        app(prog_name="usefor")
    except UseforError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}.")

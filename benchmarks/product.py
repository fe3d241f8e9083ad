"""The installed command, on a scratch data folder."""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

COMMAND = [sys.executable, "-m", "usefor_server"]


class Product:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="usefor-benchmark-")
        self.folder = Path(self._scratch.name)
        # As in an installed package, the bytecode is compiled once.
        inherited = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        self._environment = inherited | {"USEFOR_DATA_DIR": str(self.folder / "data")}
        self.run("list")

    def run(self, *arguments: object) -> str:
        done = subprocess.run([*COMMAND, *map(str, arguments)], env=self._environment, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return done.stdout

    def processor_seconds(self, *arguments: object) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.run(*arguments)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    @contextmanager
    def serving(self, *flags: object) -> Iterator[tuple[str, int]]:
        """The gRPC address and the process id."""
        arguments = [*COMMAND, "serve", "--grpc-port", "0", "--http-port", "0", *map(str, flags)]
        with subprocess.Popen(arguments, env=self._environment, stderr=subprocess.PIPE, text=True) as server:
            try:
                found = (re.search(r"gRPC on (\S+),", line) for line in server.stderr)
                yield next(filter(None, found))[1], server.pid
            finally:
                server.terminate()


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def usefor(folder: str | Path, *arguments: object) -> tuple[float, int]:
    """Runs the command on a data folder. Gives its seconds of processor time, and peak memory in MB."""
    command = [*COMMAND, *map(str, arguments), "--data-dir", str(folder)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"usefor {arguments[0]} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024

"""What `train` and `eval` share: uploading a corpus, and saying what was wrong with it."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from usefor import InvalidInputError
from usefor._checkpoint import checkpoint
from usefor._formats.unpacking import too_large
from usefor_proto.v1 import training_pb2 as pb
from usefor_server.cli.backend import Backend
from usefor_server.cli.inputs import upload
from usefor_server.cli.output import progress, warn

Corpus = Annotated[
    list[str],
    typer.Argument(metavar="CORPUS...", help="JSON Lines, TSV, CSV, PubTator, or an Annif or brat folder; or - ."),
]
SkipMalformed = Annotated[bool, typer.Option("--skip-malformed", help="Pass over lines that cannot be read.")]

_EXAMPLES = 5


def call_with_corpus(backend: Backend, method: str, request: Any, locations: list[str]) -> Any:
    limit = backend.settings().max_file_bytes
    with progress("Reading"), _as_one_file(locations, limit) as location:
        requests = upload(location, request, limit)
        if location != locations[0]:  # Messages are to name what the user gave, not the temporary file.
            request.file_name = ", ".join(locations).encode(errors="replace").decode()[:200]
        return backend.call(method, requests)


def warn_of(report: pb.CorpusReport) -> None:
    if report.malformed_count:
        warn(f"Warning, malformed lines that were passed over ({report.malformed_count:,}):")
        for message in report.malformed[:_EXAMPLES]:
            warn(f"  {message}")
    if report.unknown_count:
        warn(f"Warning, uses of unknown concepts that were left out ({report.unknown_count:,}):")
        for unknown in report.unknown[:_EXAMPLES]:
            warn(f"  {unknown.reference} ({unknown.count:,})")
    if max(len(report.unknown), len(report.malformed)) > _EXAMPLES:
        warn("  --format json lists more.")
    if report.empty_document_count:
        count = f"{report.empty_document_count:,} of {report.document_count:,}"
        warn(f"Warning: {count} documents have no text, or no subject or mention that the thesaurus has.")


@contextmanager
def _as_one_file(locations: list[str], limit: int) -> Iterator[str]:
    """A folder, or several files, are sent as a ZIP file."""
    if len(locations) == 1 and not Path(locations[0]).is_dir():
        yield locations[0]
        return
    with tempfile.TemporaryDirectory() as folder:
        packed, size = Path(folder, "corpus.zip"), 0
        with zipfile.ZipFile(packed, "w", strict_timestamps=False) as archive:
            for name, path in _members(locations).items():
                checkpoint("Reading")
                try:
                    if (size := size + path.stat().st_size) > limit:
                        raise too_large(", ".join(locations), limit)
                    archive.write(path, name)
                except OSError as error:
                    raise InvalidInputError(f"Cannot read {path}: {error.strerror}.") from None
        yield str(packed)


def _members(locations: list[str]) -> dict[str, Path]:
    """By their paths from the folder that holds them all."""
    from usefor_learning.corpora.reading import belongs_to_corpus

    paths = [Path(os.path.abspath(location)) for location in locations]  # noqa: PTH100 (links keep their names)
    files: list[Path] = []
    for location, path in zip(locations, paths, strict=True):
        if path.is_dir():
            inside = (file for file in path.rglob("*") if belongs_to_corpus(file.relative_to(path).as_posix()))
            files += filter(Path.is_file, inside)
        elif not path.exists():
            raise InvalidInputError(f"Cannot read {location}: there is no such file or folder.")
        elif belongs_to_corpus(path.name):
            files.append(path)
        else:
            raise InvalidInputError(
                f"{location} has no suffix of a corpus, such as .jsonl, .tsv or .pubtator. Rename it, or give it alone."
            )
    root = os.path.commonpath([path if path.is_dir() else path.parent for path in paths])
    # A hidden folder on the way to a corpus must not hide the corpus.
    names = ("/".join(part.lstrip(".") for part in file.relative_to(root).parts) for file in files)
    return {name.encode(errors="replace").decode(): file for name, file in zip(names, files, strict=True)}

"""usefor records: import, harvest, list, set, export, train and drop"""

from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import records_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command, group
from usefor_server.cli.inputs import upload
from usefor_server.cli.output import confirm_deletion, format_of, progress, say, show, table, warn, write

group("records", "Harvest, index and search repositories of Dublin Core records.", options.USE)

_PANEL = "Keep repositories"
_IndexedWith = Annotated[str, typer.Option("--thesaurus", "-t", metavar="NAME", help="To index a new repository with.")]
_Language = Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Of most records; detected if not given.")]

_BAD_RECORDS_SHOWN = 20
_FORMATS_BY_SUFFIX = {".ttl": "turtle", ".rdf": "rdfxml", ".xml": "oai", ".csv": "csv", ".jsonl": "corpus"}


@command("records import", _PANEL)
def import_(
    backend: Backend,
    location: Annotated[str, typer.Argument(metavar="FILE", help="OAI-PMH XML, RDF, a table or JSON Lines; or - .")],
    repository: options.Repository,
    thesaurus: _IndexedWith = "",
    language: _Language = "",
    encoding: options.Encoding = "",
    column: options.Columns = None,
    confirm_subjects: Annotated[
        bool, typer.Option("--confirm-subjects", help="Indexers assigned the subjects that the file gives as URIs.")
    ] = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Add and index the records of a file. Those that are there already are brought up to date."""
    request = pb.ImportRecordsRequest(
        repository=repository,
        thesaurus=thesaurus,
        language=language,
        encoding=encoding,
        columns=options.meanings_of(column),
        confirm_subjects=confirm_subjects,
    )
    with progress("Reading"):
        answer = backend.call("ImportRecords", upload(location, request, backend.settings().max_file_bytes))
    show(answer, output_format, lambda answer: say_intake(answer.report))


@command("records harvest", _PANEL)
def harvest(
    backend: Backend,
    repository: options.Repository,
    url: Annotated[str, typer.Argument(help="An OAI-PMH base URL. Else all that the repository has harvested.")] = "",
    thesaurus: _IndexedWith = "",
    language: _Language = "",
    set_spec: Annotated[str, typer.Option("--set", metavar="SPEC", help="Only this set.")] = "",
    every: Annotated[
        float | None, typer.Option(metavar="HOURS", help="Have a server harvest it this often; 0 stops that.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Ask for all records, not only for what has changed.")] = False,
    forget: Annotated[bool, typer.Option("--forget", help="Stop harvesting this source. Its records stay.")] = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Fetch what has changed at an OAI-PMH provider. A harvest that was cut off goes on where it stopped."""
    if forget:
        if not url:
            raise InvalidInputError("Give the URL of the source to forget. `usefor records list` shows them.")
        backend.call("RemoveHarvestSource", pb.RemoveHarvestSourceRequest(repository=repository, url=url, set=set_spec))
        say(f"{repository} no longer harvests it.")
        return
    request = pb.HarvestRecordsRequest(
        repository=repository,
        thesaurus=thesaurus,
        language=language,
        url=url,
        set=set_spec,
        interval_hours=every,
        full=full,
    )
    with progress("Harvesting"):
        answer = backend.call("HarvestRecords", request)
    show(answer, output_format, lambda answer: say_intake(answer.report))


@command("records list", _PANEL)
def list_(
    backend: Backend, thesaurus: options.Thesaurus = "", output_format: options.OutputFormat = options.Format.TEXT
) -> None:
    """List the repositories, and the providers that they harvest."""
    show(backend.call("ListRepositories", pb.ListRepositoriesRequest(thesaurus=thesaurus)), output_format, _list)


@command("records set", _PANEL)
def set_(
    backend: Backend,
    repository: options.Repository,
    thesaurus: Annotated[str | None, typer.Option("--thesaurus", "-t", metavar="NAME", help='"" for none.')] = None,
    language: Annotated[str | None, typer.Option("--lang", "-l", metavar="L", help="Of most records.")] = None,
    private: Annotated[
        bool | None, typer.Option("--private/--public", help="Keep it to people with a role, or follow its thesaurus.")
    ] = None,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Make an empty repository, or change the thesaurus, language or privacy of one."""
    request = pb.SetRepositoryRequest(repository=repository, thesaurus=thesaurus, language=language, private=private)
    with progress("Indexing"):
        answer = backend.call("SetRepository", request)
    show(answer, output_format, lambda answer: _list(pb.ListRepositoriesResponse(repositories=[answer.repository])))


@command("records export", _PANEL)
def export(
    backend: Backend,
    repository: options.Repository,
    output_format: Annotated[
        str, typer.Option("--format", "-f", help="turtle, rdfxml, oai, csv or corpus. Else by --output, or turtle.")
    ] = "",
    confirmed: Annotated[bool, typer.Option("--confirmed", help="Leave out subjects that no one confirmed.")] = False,
    output: options.Output = None,
) -> None:
    """Write the records, with their subjects as URIs."""
    output_format = output_format or format_of(output, _FORMATS_BY_SUFFIX)
    request = pb.ExportRecordsRequest(repository=repository, format=output_format, confirmed_only=confirmed)
    write((piece.content for piece in backend.call("ExportRecords", request)), output)


@command("records train", _PANEL)
def train(
    backend: Backend, repository: options.Repository, output_format: options.OutputFormat = options.Format.TEXT
) -> None:
    """Teach the thesaurus's subject model what indexers have confirmed, and suggest subjects afresh."""
    with progress("Training"):
        answer = backend.call("TrainOnRecords", pb.TrainOnRecordsRequest(repository=repository))
    show(answer, output_format, lambda answer: say(f"Learned from {answer.record_count:,} records."))


@command("records drop", _PANEL)
def drop(backend: Backend, repository: options.Repository, yes: options.Yes = False) -> None:
    """Delete a repository with its records and their confirmed subjects, for good."""
    confirm_deletion(f"all the records of {repository}", yes)
    with progress("Removing"):
        backend.call("RemoveRepository", pb.RemoveRepositoryRequest(repository=repository))
    say(f"{repository} was deleted.")


def say_intake(report: pb.IntakeReport) -> None:
    repository = report.repository
    indexed = f"indexed with {repository.thesaurus}" if repository.thesaurus else "with no thesaurus"
    say(f"{repository.name} has {repository.record_count:,} records, {indexed} ({repository.language or '?'}).", "bold")
    counts = {name: getattr(report, f"{name}_count") for name in ("added", "updated", "unchanged", "deleted", "bad")}
    say("  " + (", ".join(f"{count:,} {name}" for name, count in counts.items() if count) or "Nothing has changed"))
    for remark in report.remarks:
        say(f"  {remark}")
    if report.gap_count:
        say(f"  Frequent keywords that match no label: {report.gap_count:,}. See `usefor proposals list`.")
    for bad in report.bad_records[:_BAD_RECORDS_SHOWN]:
        warn(f"Left out, {bad.place}{bad.identifier and f' ({bad.identifier})'}: {bad.problem}")
    if report.bad_count > _BAD_RECORDS_SHOWN:
        warn(f"And {report.bad_count - _BAD_RECORDS_SHOWN:,} more; --format json lists the first 100.")


def _list(answer: pb.ListRepositoriesResponse) -> None:
    repositories = answer.repositories
    table(
        ["Repository", "Records", "Thesaurus", "Language", "Access"],
        [(r.name, r.record_count, r.thesaurus, r.language, "private" if r.private else "public") for r in repositories],
        "There are no repositories yet. Add one with `usefor records import` or `usefor records harvest`.",
    )
    sources = [
        (r.name, s.url, s.set, f"{s.interval_hours:g} h" if s.interval_hours else "", s.harvest_time, _state(s))
        for r in repositories
        for s in r.sources
    ]
    if sources:
        say()
        table(["Repository", "Harvests", "Set", "Every", "Last", "State"], sources)


def _state(source: pb.HarvestSource) -> str:
    return source.error or ("unfinished" if source.unfinished else "complete")

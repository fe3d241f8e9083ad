"""usefor records: search, browse, show, similar, add, edit and remove"""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import record_change_pb2 as change_pb
from usefor_proto.v1 import records_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.output import say, show, table, warn
from usefor_server.cli.texts import answers
from usefor_server.json_mapping import from_dict, short_name

_FIND, _CHANGE = "Find records", "Change a record"

_Identifier = Annotated[str, typer.Argument(help="Of the record.")]
_Scope = Annotated[str, typer.Option(metavar="NAME", help="exact, hierarchical, associative or complete.")]
_Fields = Annotated[
    list[str] | None, typer.Option("--field", metavar="ELEMENT=TEXT", help="Such as title[en]=Wind. Repeatable.")
]


def _option(flag: str, metavar: str, help_text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{help_text} Repeatable.")


@command("records search", _FIND)
def search(
    backend: Backend,
    text: options.Text = None,
    repository: options.Repository = "",
    thesaurus: Annotated[
        str, typer.Option("--thesaurus", "-t", metavar="NAME", help="Of the query; else the repository's.")
    ] = "",
    language: Annotated[
        str, typer.Option("--lang", "-l", metavar="L", help="Of the query; else the repository's.")
    ] = "",
    limit: options.Limit = 0,
    offset: Annotated[int, typer.Option(min=0, max=2**31 - 1, metavar="N", help="Pass over this many.")] = 0,
    concepts: Annotated[str, typer.Option(metavar="QUERY", help="Labels or <URIs> with AND, OR, NOT and ( ).")] = "",
    scope: _Scope = "",
    mapped: Annotated[list[str] | None, _option("--mapped", "NAME", "Follow mappings to this thesaurus.")] = None,
    filters: Annotated[list[str] | None, _option("--filter", "FIELD=VALUE", "Such as year=2015..2020.")] = None,
    facets: Annotated[list[str] | None, _option("--facet", "FIELD", "Count the hits by this field.")] = None,
    all_words: Annotated[bool, typer.Option("--all", help="A record needs every word or concept of the text.")] = False,
    no_feedback: Annotated[bool, typer.Option("--no-feedback", help="Do not learn from the best hits.")] = False,
    output_format: options.OutputFormat = options.Format.TEXT,
    file: options.TextFile = None,
    jsonl: options.JsonLines = None,
) -> None:
    """Search a repository by text, by concept and by field."""
    request = pb.SearchRecordsRequest(
        repository=repository,
        thesaurus=thesaurus,
        language=language,
        limit=limit,
        offset=offset,
        concepts=concepts,
        mapped_thesauri=mapped,
        filters=[pb.FieldFilter(field=field, value=value) for field, value in _pairs("--filter", filters)],
        facets=facets,
        all_words=all_words,
        without_feedback=no_feedback,
        details=jsonl is None,
    )
    from_dict({"scope": scope}, request)
    if (concepts or filters or facets) and text is None and file is None and jsonl is None:
        text = ""
    for answer in answers(backend, "SearchRecords", request, text, file, jsonl):
        show(answer, output_format, _results)


@command("records browse", _FIND)
def browse(
    backend: Backend,
    field: Annotated[str, typer.Argument(help="concept, creator, subject, type, year, or another field.")],
    repository: options.Repository,
    prefix: Annotated[str, typer.Option(help="Only values with a word that starts so.")] = "",
    by_count: Annotated[bool, typer.Option("--by-count", help="The commonest first.")] = False,
    language: options.Language = "",
    limit: options.Limit = 0,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """List the values of a field, with their numbers of records."""
    request = pb.BrowseRecordsRequest(
        repository=repository, field=field, prefix=prefix, by_count=by_count, language=language, page_size=limit
    )
    answer = backend.call("BrowseRecords", request)
    show(answer, output_format, lambda answer: _counts(field, answer.values))
    if answer.next_page_token:
        warn(f"These are {len(answer.values):,} of {answer.total:,}. Give --prefix, or a higher --limit.")


@command("records show", _FIND)
def show_(
    backend: Backend,
    identifier: _Identifier,
    repository: options.Repository,
    language: options.Language = "",
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Show a record with its subjects and links."""
    request = pb.GetRecordRequest(repository=repository, identifier=identifier, language=language)
    show(backend.call("GetRecord", request), output_format, lambda answer: _record(answer.record))


@command("records similar", _FIND)
def similar(
    backend: Backend,
    identifier: _Identifier,
    repository: options.Repository,
    scope: _Scope = "",
    language: options.Language = "",
    limit: options.Limit = 0,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Find the records with the same, narrower or related concepts."""
    request = pb.FindSimilarRecordsRequest(repository=repository, identifier=identifier, limit=limit, language=language)
    answer = backend.call("FindSimilarRecords", from_dict({"scope": scope}, request))
    show(answer, output_format, lambda answer: _hits(answer.records))


@command("records add", _CHANGE)
def add(
    backend: Backend,
    repository: options.Repository,
    identifier: Annotated[str, typer.Argument(help="Made from the record if not given.")] = "",
    fields: _Fields = None,
    reason: options.Reason = "",
    accept: options.Accept = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Propose a new record."""
    change = change_pb.RecordChange(identifier=identifier, action=change_pb.RECORD_ACTION_ADD, values=_values(fields))
    _propose(backend, repository, change, reason, accept, output_format)


@command("records edit", _CHANGE)
def edit(
    backend: Backend,
    identifier: _Identifier,
    repository: options.Repository,
    fields: _Fields = None,
    confirm: Annotated[list[str] | None, _option("--confirm", "URI", "Confirm or add this subject.")] = None,
    reject: Annotated[list[str] | None, _option("--reject", "URI", "Remove this subject, and keep it off.")] = None,
    reset: Annotated[list[str] | None, _option("--reset", "URI", "Take either decision back.")] = None,
    link: Annotated[list[str] | None, _option("--link", "RELATION=ID", "Such as isPartOf=oai:x:1.")] = None,
    unlink: Annotated[list[str] | None, _option("--unlink", "RELATION=ID", "Take a link away.")] = None,
    restore: Annotated[bool, typer.Option("--restore", help="Bring a removed record back.")] = False,
    reason: options.Reason = "",
    accept: options.Accept = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Propose a change to a record. The values given for an element replace all that it has."""
    if not any((fields, confirm, reject, reset, link, unlink, restore)):
        raise InvalidInputError("There is nothing to change. Give --field, --confirm, --reject or --link.")
    change = change_pb.RecordChange(
        identifier=identifier,
        action=change_pb.RECORD_ACTION_RESTORE if restore else change_pb.RECORD_ACTION_UNSPECIFIED,
        values=_values(fields),
        confirm=confirm,
        reject=reject,
        reset=reset,
        link=[change_pb.RecordLink(relation=how, identifier=other) for how, other in _pairs("--link", link)],
        unlink=[change_pb.RecordLink(relation=how, identifier=other) for how, other in _pairs("--unlink", unlink)],
    )
    _propose(backend, repository, change, reason, accept, output_format)


@command("records remove", _CHANGE)
def remove(
    backend: Backend,
    identifier: _Identifier,
    repository: options.Repository,
    reason: options.Reason = "",
    accept: options.Accept = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Propose to remove a record. It stays removed when its source gives it again."""
    change = change_pb.RecordChange(identifier=identifier, action=change_pb.RECORD_ACTION_REMOVE)
    _propose(backend, repository, change, reason, accept, output_format)


def _pairs(flag: str, given: list[str] | None) -> Iterator[tuple[str, str]]:
    for option in given or ():
        name, equals, value = option.partition("=")
        if not equals:
            raise InvalidInputError(f'{flag} {option[:80]!r} should be a name, "=" and a value.')
        yield name.strip(), value


def _values(fields: list[str] | None) -> Iterator[change_pb.FieldValue]:
    from usefor_server.repositories.readers.headers import meaning_of

    for name, text in _pairs("--field", fields):
        meaning = meaning_of(name)
        yield change_pb.FieldValue(**(meaning._asdict() if meaning else {"element": name}) | {"text": text})


def _propose(
    backend: Backend, repository: str, change: change_pb.RecordChange, reason: str, accept: bool, form: options.Format
) -> None:
    def report(answer: pb.ChangeRecordsResponse) -> None:
        number = answer.proposal.id
        if answer.proposal.summary:
            say(answer.proposal.summary, "bold")
        say(f"  Applied to {answer.identifiers[0]}." if answer.applied else f"  Proposal {number} waits for review.")

    request = pb.ChangeRecordsRequest(repository=repository, changes=[change], reason=reason, accept=accept)
    show(backend.call("ChangeRecords", request), form, report)


def _results(answer: pb.SearchRecordsResponse) -> None:
    _hits(answer.records)
    concepts = "; ".join(concept.label for concept in answer.concepts)
    if answer.total:
        say(f"{len(answer.records):,} of {answer.total:,} records.{concepts and f' Concepts: {concepts}.'}", "dim")
    for facet in answer.facets:
        say()
        _counts(facet.field, facet.values)


def _hits(hits: Iterable[pb.RecordHit]) -> None:
    rows = [(f"{hit.score:.2f}", hit.identifier, hit.year, (hit.title or hit.excerpt)[:120]) for hit in hits]
    table(["Score", "Identifier", "Year", "Title"], rows, "No record found.")


def _counts(field: str, values: Iterable[pb.FieldCount]) -> None:
    table([field.capitalize(), "Records"], [(value.label, value.count) for value in values], f"No {field} found.")


def _record(record: pb.Record) -> None:
    say(record.title or record.identifier, "bold")
    for value in record.values:
        name = f"{value.element}.{value.qualifier}".rstrip(".")
        say(f"  {name}{value.language and f'[{value.language}]'}: {value.text}")
    for link in record.links:
        say(f"  {link.relation}: {link.title} ({link.identifier})")
    say()
    subjects = [
        (s.pref_label, short_name(pb.SubjectOrigin.DESCRIPTOR, s.origin), f"{s.score:.2f}", s.uri)
        for s in record.subjects
    ]
    subjects += [(s.pref_label, "rejected", "", s.uri) for s in record.rejected]
    table(["Subject", "Origin", "Score", "URI"], subjects, "It has no subjects.")

"""usefor propose"""

from functools import partial
from typing import Annotated, Any

import typer

from usefor import InvalidInputError
from usefor._formats.decoding import decode_text
from usefor_proto.v1 import review_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.concept_names import uri_of
from usefor_server.cli.inputs import opened
from usefor_server.cli.output import show
from usefor_server.cli.proposals import say_differences, say_outcome
from usefor_server.json_mapping import from_dict, parse_object


def _change(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text, rich_help_panel="Changes")


@command("propose", options.IMPROVE)
def propose(
    backend: Backend,
    thesaurus: options.Thesaurus,
    uri: Annotated[str, typer.Argument(metavar="[CONCEPT]", help="The one to change: its URI or a label.")] = "",
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Of the terms and notes.")] = "",
    new: Annotated[str, _change("TERM", "A new concept with this descriptor.")] = "",
    descriptor: Annotated[str, _change("TERM", "Make this the descriptor.")] = "",
    entry_term: Annotated[list[str] | None, _change("TERM", "Add an entry term.")] = None,
    hidden: Annotated[list[str] | None, _change("TERM", "Add a hidden label.")] = None,
    remove_term: Annotated[list[str] | None, _change("TERM", "Remove a label.")] = None,
    note: Annotated[list[str] | None, _change("TEXT", "Add a scope note.")] = None,
    broader: Annotated[list[str] | None, _change("CONCEPT", "Add a broader concept.")] = None,
    related: Annotated[list[str] | None, _change("CONCEPT", "Add a related concept.")] = None,
    merge_into: Annotated[str, _change("CONCEPT", "Merge it into another concept.")] = "",
    deprecate: Annotated[bool, typer.Option("--deprecate", help="Retire it.", rich_help_panel="Changes")] = False,
    file: Annotated[str, _change("PATH", 'Any changes, as JSON: {"changes": [...]}.')] = "",
    reason: options.Reason = "",
    accept: options.Accept = False,
    dry_run: options.DryRun = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Propose a change to a thesaurus."""

    def terms(kind: str, texts: list[str] | None) -> list[dict[str, str]]:
        return [{"text": text, "language": language, "kind": kind} for text in texts or []]

    named = partial(uri_of, backend, thesaurus)
    uri, merge_into = uri if new else named(uri), named(merge_into)
    broader, related = list(map(named, broader or [])), list(map(named, related or []))
    added = terms("alternative", entry_term) + terms("hidden", hidden)
    changes: list[tuple[str, dict[str, Any]]] = []
    if new:
        concept = {"labels": terms("preferred", [new]) + added, "broader": broader}
        uri = uri or _new_uri(backend, thesaurus, concept)
        changes.append(("add_concept", concept))
    if descriptor:
        changes.append(("set_descriptor", {"text": descriptor, "language": language}))
    if not new:
        changes += [("add_label", term) for term in added]
        changes += [("add_link", {"property": "broader", "target": target}) for target in broader]
    changes += [("remove_label", term) for term in terms("", remove_term)]
    changes += [("add_note", term) for term in terms("", note)]
    changes += [("add_link", {"property": "related", "target": target}) for target in related]
    if merge_into:
        changes.append(("merge", {"into": merge_into}))
    if deprecate:
        changes.append(("deprecate", {}))
    if not changes and not file:
        raise InvalidInputError(
            "Say what to change, as with --entry-term TERM; `usefor propose --help` lists the ways."
        )
    if changes and not uri:
        raise InvalidInputError("Name the concept to change, by its URI or a label.")

    request = pb.ProposeRequest(thesaurus=thesaurus, reason=reason, accept=accept, dry_run=dry_run)
    from_dict({"changes": [{kind: {"uri": uri, **fields}} for kind, fields in changes]}, request)
    if file:
        with opened(file) as content:
            request.MergeFrom(from_dict(parse_object(decode_text(content.read(), file)[0]), pb.ProposeRequest()))
    show(backend.call("Propose", request), output_format, _report)


def _new_uri(backend: Backend, thesaurus: str, concept: dict[str, Any]) -> str:
    """A dry run gives it, and the other changes need it."""
    request = from_dict({"changes": [{"add_concept": concept}]}, pb.ProposeRequest(thesaurus=thesaurus, dry_run=True))
    return str(backend.call("Propose", request).proposal.uri)


def _report(answer: pb.ProposeResponse) -> None:
    if answer.proposal.id:
        say_outcome(answer.proposal)
    say_differences(answer.preview)

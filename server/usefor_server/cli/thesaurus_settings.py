"""usefor create and settings"""

from typing import Annotated, Any

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.catalog_pb2 import CreateThesaurusRequest
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.output import say, show, table
from usefor_server.json_mapping import from_dict, short_name, to_dict

_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@command("create", options.KEEP)
def create(
    backend: Backend,
    name: Annotated[str, typer.Option("--name", "-t", metavar="NAME", help="A short name for it.")],
    title: Annotated[str, typer.Option(help="Its full name.")] = "",
    language: Annotated[str, typer.Option("--lang", "-l", metavar="L", help="Its main language.")] = "",
    namespace: Annotated[str, typer.Option(metavar="IRI", help="Starts the URIs of its concepts.")] = "",
    private: options.Private = False,
) -> None:
    """Start an empty thesaurus."""
    request = CreateThesaurusRequest(
        thesaurus=name, title=title, language=language, namespace=namespace, private=private
    )
    backend.call("CreateThesaurus", request)
    say(f"{name} was created. Add a concept with: usefor propose -t {name} --new TERM --accept")


@command("settings", options.KEEP)
def settings(
    backend: Backend,
    thesaurus: options.Thesaurus,
    assignments: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Settings to change.")
    ] = None,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Show or change a thesaurus's settings: privacy, review policy, learning."""
    if values := dict(map(_assignment, assignments or [])):
        wanted = from_dict(values, pb.ThesaurusSettings())
        request = pb.UpdateSettingsRequest(thesaurus=thesaurus, settings=wanted, fields=values)
        answer = backend.call("UpdateSettings", request)
    else:
        answer = backend.call("GetSettings", pb.GetSettingsRequest(thesaurus=thesaurus))
    show(answer, output_format, _report)


def _assignment(text: str) -> tuple[str, str | bool]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InvalidInputError(f"{text!r} has no value. Write NAME=VALUE, or nothing to see every setting.")
    if name != "private":
        return name.replace("-", "_"), value
    if value.lower() not in _TRUTHS:
        raise InvalidInputError("private is true or false.")
    return name, _TRUTHS[value.lower()]


def _report(answer: Any) -> None:
    """In the words that change them."""
    settings = answer.settings
    typed = {
        "private": str(settings.private).lower(),
        "policy": short_name(pb.ReviewPolicy.DESCRIPTOR, settings.policy or pb.REVIEW_POLICY_ONE_EDITOR),
        "assignment": short_name(pb.Assignment.DESCRIPTOR, settings.assignment or pb.ASSIGNMENT_POOL),
    }
    table(["Setting", "Value"], (to_dict(settings) | typed).items())

"""usefor users, roles and tokens"""

import sys
from typing import Annotated

import typer

from usefor import InvalidInputError
from usefor_proto.v1 import access_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command, group
from usefor_server.cli.output import say, show, table, warn
from usefor_server.json_mapping import from_dict, short_name

group("users", "Add and change users and their groups.", options.RUN)
group("roles", "Say who may do what in a thesaurus.", options.RUN)
group("tokens", "Make and revoke API tokens.", options.RUN)

Name = Annotated[str, typer.Argument(metavar="NAME", help="Of the user, or of the group.")]
AskPassword = Annotated[bool, typer.Option("--password", help="Ask for a password, or read it from standard input.")]
TEXT = options.Format.TEXT


@command("users list")
def list_users(backend: Backend, output_format: options.OutputFormat = TEXT) -> None:
    """List the users and their groups."""

    def report(answer: pb.ListUsersResponse) -> None:
        rows = [(user.name, user.email, _standing(user)) for user in answer.users]
        table(["User", "E-mail", "Standing"], rows, "No users yet.")
        table(["Group", "Members"], [(group.name, ", ".join(group.members)) for group in answer.user_groups])

    show(backend.call("ListUsers", pb.ListUsersRequest()), output_format, report)


@command("users add")
def add_user(
    backend: Backend,
    name: Name,
    email: Annotated[str, typer.Option(help="For notices.")] = "",
    administrator: Annotated[bool, typer.Option("--administrator", help="May do everything.")] = False,
    password: AskPassword = False,
) -> None:
    """Add a user. Without a password they can act only by tokens."""
    user = pb.User(name=name, email=email, administrator=administrator)
    backend.call("CreateUser", pb.CreateUserRequest(user=user, password=_password() if password else ""))
    say(f"{name} was added.")


@command("users change")
def change_user(
    backend: Backend,
    name: Name,
    email: Annotated[str | None, typer.Option(help="For notices.")] = None,
    administrator: Annotated[bool | None, typer.Option(help="May do everything.")] = None,
    disabled: Annotated[bool | None, typer.Option("--disable/--enable", help="A disabled user cannot act.")] = None,
    password: AskPassword = False,
) -> None:
    """Change a user, or set a forgotten password anew."""
    fields = {"email": email, "administrator": administrator, "disabled": disabled}
    request = from_dict(fields | {"password": _password() if password else None}, pb.UpdateUserRequest(name=name))
    backend.call("UpdateUser", request)
    say(f"{name} was changed.")


@command("users group")
def set_group(
    backend: Backend,
    name: Name,
    members: Annotated[list[str] | None, typer.Argument(metavar="[USER]...", help="All its members.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the group instead.")] = False,
) -> None:
    """Make a user group, or set who is in it."""
    if remove:
        backend.call("RemoveUserGroup", pb.RemoveUserGroupRequest(name=name))
        say(f"{name} was removed.")
    else:
        backend.call("SetUserGroup", pb.SetUserGroupRequest(user_group=pb.UserGroup(name=name, members=members)))
        say(f"The members of {name} are now: {', '.join(dict.fromkeys(members or ['none']))}.")


@command("roles list")
def list_roles(backend: Backend, thesaurus: options.Thesaurus, output_format: options.OutputFormat = TEXT) -> None:
    """List who has which role."""

    def report(answer: pb.ListRolesResponse) -> None:
        rows = [(g.user or f"{g.user_group} (group)", short_name(pb.Role.DESCRIPTOR, g.role)) for g in answer.grants]
        table(["Who", "Role"], rows, "No roles yet; administrators may do everything.")

    show(backend.call("ListRoles", pb.ListRolesRequest(thesaurus=thesaurus)), output_format, report)


@command("roles set")
def set_role(
    backend: Backend,
    name: Name,
    role: Annotated[str, typer.Argument(help="reader, author, editor, manager or none.")],
    thesaurus: options.Thesaurus,
    is_group: Annotated[bool, typer.Option("--group", help="NAME is a user group.")] = False,
) -> None:
    """Give a role to a user or a group."""
    grant = from_dict({"user_group" if is_group else "user": name, "role": "" if role == "none" else role}, pb.Grant())
    backend.call("SetRole", pb.SetRoleRequest(thesaurus=thesaurus, grant=grant))
    say(f"The role of {name} in {thesaurus} is now: {role}.")


@command("tokens create")
def create_token(
    backend: Backend,
    name: Annotated[str, typer.Argument(help="What it is for.")] = "",
    user: Annotated[str, typer.Option(help="Whom it acts as; else you, and here you are an administrator.")] = "",
    days: Annotated[int, typer.Option(min=0, max=2**31, help="How long it lasts.", show_default="for ever")] = 0,
    output_format: options.OutputFormat = TEXT,
) -> None:
    """Make a token, and print it."""
    answer = backend.call("CreateToken", pb.CreateTokenRequest(name=name, user=user, days=days))
    show(answer, output_format, lambda answer: say(answer.secret))
    warn(f"Token {answer.token.id} acts as {answer.token.user or 'an administrator'}. It is not shown again.")


@command("tokens list")
def list_tokens(backend: Backend, output_format: options.OutputFormat = TEXT) -> None:
    """List the tokens."""

    def report(answer: pb.ListTokensResponse) -> None:
        rows = [(str(t.id), t.name, t.user or "(administrator)", t.create_time, t.expire_time) for t in answer.tokens]
        table(["ID", "Name", "Acts as", "Made", "Expires"], rows, "No tokens.")

    show(backend.call("ListTokens", pb.ListTokensRequest()), output_format, report)


@command("tokens revoke")
def revoke_token(
    backend: Backend,
    token_id: Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31, help="From `usefor tokens list`.")],
) -> None:
    """End a token at once."""
    backend.call("RevokeToken", pb.RevokeTokenRequest(id=token_id))
    say(f"Token {token_id} was revoked.")


def _standing(user: pb.User) -> str:
    if user.disabled:
        return "disabled"
    return "administrator" if user.administrator else ""


def _password() -> str:
    """Never from an argument, which other users of the machine can see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    if not (password := sys.stdin.readline().rstrip("\r\n")):
        raise InvalidInputError("No password came on standard input. Pipe one in, or run this in a terminal.")
    return password

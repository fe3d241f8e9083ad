"""Users, user groups and roles."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from usefor import ConflictError, InvalidInputError, PermissionDeniedError
from usefor_proto.v1 import access_pb2 as pb
from usefor_server.access import Role
from usefor_server.review.policy import Policy
from usefor_server.services.call import Call
from usefor_server.services.operations import operation
from usefor_server.services.signing_in import hashed, proven_user
from usefor_server.store.notices import Notices
from usefor_server.store.people import User

_ROLES = {role: pb.Role.Value(f"ROLE_{role.name}") for role in (Role.READER, Role.AUTHOR, Role.EDITOR, Role.MANAGER)}


@operation()
def get_caller(call: Call, request: pb.GetCallerRequest) -> pb.GetCallerResponse:
    caller, people = call.caller, call.app.people
    response = pb.GetCallerResponse(needs_set_up=not people.has_administrator())
    if caller.user_id is not None:
        response.user.CopyFrom(_user_message(people.user(caller.name)))
    elif caller.base_role is Role.ADMINISTRATOR:
        response.user.CopyFrom(pb.User(name=caller.name, administrator=True))
    for edition in call.editions():
        if role := _ROLES.get(min(caller.role_in(edition.entry), Role.MANAGER)):
            response.roles[edition.name] = role
    return response


@operation(Role.ADMINISTRATOR)
def create_user(call: Call, request: pb.CreateUserRequest) -> pb.CreateUserResponse:
    wanted, password_hash = request.user, hashed(request.password) if request.password else ""
    user = call.app.people.add(wanted.name, wanted.email, password_hash, wanted.administrator)
    return pb.CreateUserResponse(user=_user_message(user))


@operation(Role.SIGNED_IN)
def update_user(call: Call, request: pb.UpdateUserRequest) -> pb.UpdateUserResponse:
    app, named = call.app, call.app.people.find(request.name)
    is_self = named is not None and named.id == call.caller.user_id
    if not is_self or request.HasField("administrator") or request.HasField("disabled"):
        call.require(Role.ADMINISTRATOR)
    changes: dict[str, object] = {}
    if request.HasField("password"):
        if is_self and not request.old_password:
            raise InvalidInputError("To change your own password, give `old_password`, or use your account's web page.")
        if is_self:
            proven_user(call, request.name, request.old_password)
        changes["password_hash"] = hashed(request.password)
    for field, attribute in {"email": "email", "administrator": "is_administrator", "disabled": "disabled"}.items():
        if request.HasField(field):  # type: ignore[arg-type]
            changes[attribute] = getattr(request, field)
    with app.database.transaction():
        had_administrator = app.people.has_administrator()
        app.people.save(user := replace(app.people.user(request.name), **changes))  # type: ignore[arg-type]
        if had_administrator and not app.people.has_administrator():
            raise ConflictError(f"{user.name} is the last administrator. Make another first.")
        if "password_hash" in changes:
            app.tokens.end_sessions(user.id)
    return pb.UpdateUserResponse(user=_user_message(user))


@operation(Role.SIGNED_IN)
def list_users(call: Call, request: pb.ListUsersRequest) -> pb.ListUsersResponse:
    caller, people = call.caller, call.app.people
    if max([caller.base_role, *caller.roles.values()]) < Role.MANAGER:
        raise PermissionDeniedError("Only administrators and managers may list the users.")
    users = people.users() if caller.base_role is Role.ADMINISTRATOR else [replace(u, email="") for u in people.users()]
    groups = [pb.UserGroup(name=name, members=members) for name, members in people.groups().items()]
    return pb.ListUsersResponse(users=map(_user_message, users), user_groups=groups)


@operation(Role.ADMINISTRATOR)
def set_user_group(call: Call, request: pb.SetUserGroupRequest) -> pb.SetUserGroupResponse:
    with _welcoming_newcomers(call):
        call.app.people.set_group(request.user_group.name, request.user_group.members)
    return pb.SetUserGroupResponse()


@operation(Role.ADMINISTRATOR)
def remove_user_group(call: Call, request: pb.RemoveUserGroupRequest) -> pb.RemoveUserGroupResponse:
    for edition in call.editions():
        policy = Policy(call.app, edition.entry)
        if policy.is_consensus and policy.settings.consensus_group.casefold() == request.name.casefold() != "":
            raise ConflictError(f"{request.name} decides the proposals of {edition.name}. Change its settings first.")
    call.app.people.remove_group(request.name)
    return pb.RemoveUserGroupResponse()


@operation(Role.MANAGER)
def set_role(call: Call, request: pb.SetRoleRequest) -> pb.SetRoleResponse:
    grant, roles = request.grant, {number: role for role, number in _ROLES.items()}
    if grant.role and grant.role not in roles:
        raise InvalidInputError("A role is reader, author, editor or manager.")
    entry = call.edition(request.thesaurus).entry
    with _welcoming_newcomers(call):
        call.app.people.grant(entry.id, grant.user, grant.user_group, roles.get(grant.role))
    return pb.SetRoleResponse()


@operation(Role.READER)
def list_roles(call: Call, request: pb.ListRolesRequest) -> pb.ListRolesResponse:
    entry = call.edition(request.thesaurus).entry
    grants = call.app.people.grants(entry.id)
    return pb.ListRolesResponse(
        grants=[pb.Grant(user=grant.user, user_group=grant.user_group, role=_ROLES[grant.role]) for grant in grants],
        reviewers=Policy(call.app, entry).reviewers,
    )


@contextmanager
def _welcoming_newcomers(call: Call) -> Iterator[None]:
    """Someone who becomes a reviewer is told which version has been agreed so far."""
    entries = [edition.entry for edition in call.editions()]
    with call.app.database.transaction():
        before = [Policy(call.app, entry).reviewers for entry in entries]
        yield
        for entry, old in zip(entries, before, strict=True):
            newcomers = Policy(call.app, entry).reviewers.keys() - old.keys()
            agreed = f"Version {entry.version.number} is the one agreed so far"
            Notices(call.app.database).add(newcomers, entry.id, None, "joined", agreed, call.caller.name)


def _user_message(user: User) -> pb.User:
    return pb.User(
        name=user.name, email=user.email, administrator=bool(user.is_administrator), disabled=bool(user.disabled)
    )

"""Passwords, sessions and the first administrator."""

import threading
import time
from functools import cache

from usefor import AuthenticationError, InvalidInputError
from usefor_proto.v1 import access_pb2 as pb
from usefor_server.application import Application
from usefor_server.services.call import Call
from usefor_server.services.operations import operation
from usefor_server.store.people import User
from usefor_server.store.tokens import TokenKind
from usefor_server.turns import OverloadError

SESSION_SECONDS = 14 * 24 * 3600
SET_UP_SECONDS = 24 * 3600
PASSWORD_LENGTHS = range(10, 1025)

_THROTTLE_SECONDS = 15 * 60
# Few from one place for one name; more before a whole address or a whole name is shut out, which others would feel.
_MAX_FAILURES = {"name = :name AND address = :address": 5, "address = :address": 30, "name = :name": 100}
# Each hash takes 64 MiB.
_hashing = threading.Semaphore(4)


@operation()
def set_up(call: Call, request: pb.SetUpRequest) -> pb.SetUpResponse:
    app, password_hash = call.app, hashed(request.password)
    with app.database.transaction():
        if app.people.has_administrator() or not app.tokens.use_up(TokenKind.SETUP, request.code):
            raise AuthenticationError(
                "The set-up code is wrong or was used. `usefor serve` logs one while it is needed."
            )
        user = app.people.add(request.name, request.email, password_hash, is_administrator=True)
        return pb.SetUpResponse(token=_session(app, user))


@operation()
def sign_in(call: Call, request: pb.SignInRequest) -> pb.SignInResponse:
    return pb.SignInResponse(token=_session(call.app, proven_user(call, request.name, request.password)))


@operation()
def sign_out(call: Call, request: pb.SignOutRequest) -> pb.SignOutResponse:
    call.app.tokens.use_up(TokenKind.SESSION, request.token)
    return pb.SignOutResponse()


def set_up_code(app: Application) -> str | None:
    """A new one, for as long as there is no administrator."""
    return None if app.people.has_administrator() else app.tokens.issue(TokenKind.SETUP, "", None, SET_UP_SECONDS)[1]


def hashed(password: str) -> str:
    from argon2 import PasswordHasher

    if len(password) not in PASSWORD_LENGTHS:
        raise InvalidInputError(f"A password has from {PASSWORD_LENGTHS[0]} to {PASSWORD_LENGTHS[-1]:,} characters.")
    with _hashing:
        return PasswordHasher().hash(password)


def proven_user(call: Call, name: str, password: str) -> User:
    """An unknown name takes as long, and gets the same answer, as a wrong password."""
    from argon2 import PasswordHasher
    from argon2.exceptions import VerificationError

    database, attempt = call.app.database, {"name": name[:100], "address": call.caller.address, "time": time.time()}
    # The attempt counts as a failure until it is proved good, so that guesses sent at once are counted too.
    with database.transaction() as connection:
        connection.execute("DELETE FROM failed_logins WHERE time < ?", [time.time() - _THROTTLE_SECONDS])
        for condition, most in _MAX_FAILURES.items():
            if database.value(f"SELECT count(*) FROM failed_logins WHERE {condition}", attempt) >= most:
                raise OverloadError(f"Too many failed attempts. Try again in {_THROTTLE_SECONDS // 60} minutes.")
        connection.execute("INSERT INTO failed_logins VALUES (:name, :address, :time)", attempt)
    user = call.app.people.find(name)
    expected = (user and user.password_hash) or _decoy_hash()
    try:
        with _hashing:
            PasswordHasher().verify(expected, password[: PASSWORD_LENGTHS.stop])
    except VerificationError:
        user = None
    if not user or user.disabled or not user.password_hash:
        raise AuthenticationError("The name or the password is wrong.")
    database.change("DELETE FROM failed_logins WHERE name = :name AND address = :address", attempt)
    return user


@cache
def _decoy_hash() -> str:
    return hashed("not anyone's password")


def _session(app: Application, user: User) -> str:
    return app.tokens.issue(TokenKind.SESSION, "", user.id, SESSION_SECONDS)[1]

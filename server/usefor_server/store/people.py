"""Users, user groups and their roles."""

import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass

from usefor._errors import ConflictError, InvalidInputError, NotFoundError
from usefor_server.access import Role
from usefor_server.store.database import Database

_NAME = re.compile(r"[^\W_][\w.@ -]{0,62}\w|[^\W_]")
_EMAIL = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]{1,64}@[\w.-]{1,253}")


@dataclass(frozen=True)
class User:
    id: int
    name: str
    email: str
    password_hash: str
    is_administrator: bool
    disabled: bool


@dataclass(frozen=True)
class Grant:
    user: str
    user_group: str
    role: Role


def _check_email(address: str) -> str:
    if address and not _EMAIL.fullmatch(address):
        raise InvalidInputError(f"{address[:80]!r} is not an e-mail address, such as editor@example.org.")
    return address


def _check_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InvalidInputError(
            f"{name[:80]!r} will not do as a name. Use up to 64 letters, digits, spaces and . _ - @"
        )
    return name


class People:
    def __init__(self, database: Database) -> None:
        self._database = database

    def users(self) -> list[User]:
        return [User(*row) for row in self._database.rows("SELECT * FROM users ORDER BY name")]

    def find(self, name: str) -> User | None:
        row = self._database.row("SELECT * FROM users WHERE name = ?", [name])
        return User(*row) if row else None

    def user(self, name: str) -> User:
        if not (user := self.find(name)):
            raise NotFoundError(f"There is no user named {name[:80]!r}. `usefor users list` shows those there are.")
        return user

    def has_administrator(self) -> bool:
        return bool(self._database.row("SELECT 1 FROM users WHERE is_administrator AND NOT disabled"))

    def add(self, name: str, email: str, password_hash: str, is_administrator: bool) -> User:
        try:
            self._database.change(
                "INSERT INTO users (name, email, password_hash, is_administrator) VALUES (?, ?, ?, ?)",
                [_check_name(name), _check_email(email), password_hash, is_administrator],
            )
        except sqlite3.IntegrityError:
            raise ConflictError(f"There is already a user named {name!r}. Choose another name.") from None
        return self.user(name)

    def save(self, user: User) -> None:
        self._database.change(
            "UPDATE users SET email = ?, password_hash = ?, is_administrator = ?, disabled = ? WHERE id = ?",
            [_check_email(user.email), user.password_hash, user.is_administrator, user.disabled, user.id],
        )

    def groups(self) -> dict[str, list[str]]:
        """Each group's members."""
        groups: dict[str, list[str]] = {}
        for group, member in self._database.rows(
            """SELECT user_groups.name, users.name FROM user_groups LEFT JOIN memberships ON group_id = user_groups.id
               LEFT JOIN users ON users.id = user_id ORDER BY 1, 2"""
        ):
            groups.setdefault(group, []).extend([member] if member else [])
        return groups

    def group_id(self, name: str) -> int:
        if not (found := self._database.value("SELECT id FROM user_groups WHERE name = ?", [name])):
            raise NotFoundError(f"There is no user group named {name[:80]!r}. `usefor users group` makes one.")
        return int(found)

    def members(self, group: str) -> set[int]:
        query = "SELECT user_id FROM memberships JOIN user_groups ON id = group_id WHERE name = ?"
        return {user_id for (user_id,) in self._database.rows(query, [group])}

    def set_group(self, name: str, members: Iterable[str]) -> None:
        with self._database.transaction() as connection:
            connection.execute("INSERT OR IGNORE INTO user_groups (name) VALUES (?)", [_check_name(name)])
            group_id = self.group_id(name)
            connection.execute("DELETE FROM memberships WHERE group_id = ?", [group_id])
            rows = {(group_id, self.user(member).id) for member in members}
            connection.executemany("INSERT INTO memberships VALUES (?, ?)", rows)

    def remove_group(self, name: str) -> None:
        self._database.change("DELETE FROM user_groups WHERE id = ?", [self.group_id(name)])

    def grants(self, thesaurus_id: int) -> list[Grant]:
        rows = self._database.rows(
            """SELECT users.name, user_groups.name, role FROM grants LEFT JOIN users ON users.id = user_id
               LEFT JOIN user_groups ON user_groups.id = group_id WHERE thesaurus_id = ? ORDER BY 2, 1""",
            [thesaurus_id],
        )
        return [Grant(user or "", group or "", Role[role]) for user, group, role in rows]

    def grant(self, thesaurus_id: int, user: str, group: str, role: Role | None) -> None:
        if bool(user) == bool(group):
            raise InvalidInputError("A role goes to either a user or a user group.")
        holder = [thesaurus_id, self.user(user).id if user else None, self.group_id(group) if group else None]
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM grants WHERE thesaurus_id = ? AND user_id IS ? AND group_id IS ?", holder)
            if role:
                connection.execute("INSERT INTO grants VALUES (?, ?, ?, ?)", [*holder, role.name])

    def with_role(self, thesaurus_id: int, least: Role) -> dict[str, int]:
        """The names and ids of those who were granted that role or a higher one, and are not disabled."""
        rows = self._database.rows(
            """SELECT name, id, role FROM users JOIN user_roles ON user_id = id
               WHERE thesaurus_id = ? AND NOT disabled ORDER BY name""",
            [thesaurus_id],
        )
        return {name: user_id for name, user_id, role in rows if Role[role] >= least}

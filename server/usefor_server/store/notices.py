"""What each user is to be told."""

import json
import sqlite3
import time
from collections.abc import Iterable

from usefor_server.store.database import Database

# Someone who has lost their role hears no more of a thesaurus.
_NOTICES = """
    SELECT notices.*, thesauri.name AS thesaurus, email
    FROM notices JOIN thesauri ON thesauri.id = thesaurus_id JOIN users ON users.id = user_id
    WHERE NOT disabled
    AND (is_administrator OR (thesaurus_id, user_id) IN (SELECT thesaurus_id, user_id FROM user_roles))"""
_AMONG = "id IN (SELECT value FROM json_each(?))"


class Notices:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self, names: Iterable[str], thesaurus_id: int, proposal_id: int | None, kind: str, summary: str, actor: str
    ) -> None:
        """A name that is no user's, such as the command line's, is passed over."""
        for name in sorted(names):
            self._database.change(
                """INSERT INTO notices (user_id, thesaurus_id, proposal_id, kind, summary, actor, time)
                   SELECT id, ?, ?, ?, ?, ?, ? FROM users WHERE name = ?""",
                [thesaurus_id, proposal_id, kind, summary, actor, time.time(), name],
            )

    def of_user(self, user_id: int | None) -> list[sqlite3.Row]:
        return self._database.rows(f"{_NOTICES} AND user_id = ? ORDER BY notices.id DESC", [user_id])

    def mark_read(self, user_id: int | None, ids: list[int]) -> None:
        """With no ids, all of the user's."""
        statement = f"UPDATE notices SET read = 1 WHERE user_id = ? AND (? OR {_AMONG})"
        self._database.change(statement, [user_id, not ids, json.dumps(ids)])

    def unmailed(self, since: float) -> list[sqlite3.Row]:
        """By user and thesaurus."""
        condition = "email != '' AND NOT mailed AND NOT read AND time > ?"
        return self._database.rows(f"{_NOTICES} AND {condition} ORDER BY user_id, thesaurus_id, notices.id", [since])

    def mark_mailed(self, ids: list[int]) -> None:
        self._database.change(f"UPDATE notices SET mailed = 1 WHERE {_AMONG}", [json.dumps(ids)])

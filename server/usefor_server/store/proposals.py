"""Proposals, the versions in which they are in effect, and their history."""

import sqlite3
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import msgspec
from google.protobuf.json_format import ParseDict
from google.protobuf.message import Message

from usefor._editing.facts import Fact
from usefor._editing.workspace import Delta
from usefor_proto.v1.changes_pb2 import Change, Difference
from usefor_proto.v1.review_pb2 import Proposal
from usefor_server.json_mapping import to_dict, to_json
from usefor_server.store.database import Database, Parameters

M = TypeVar("M", bound=Message)

Baseline = dict[str, set[Fact]]


@dataclass
class Case:
    """A proposal with all that is kept about it."""

    thesaurus_id: int
    proposal: Proposal
    key: str = ""
    author_id: int | None = None
    baseline: Baseline = field(default_factory=dict)
    preview: list[Difference] = field(default_factory=list)
    delta: Delta = field(default_factory=Delta)
    undoing: list[Change] = field(default_factory=list)
    change_note: str = ""


class Proposals:
    def __init__(self, database: Database) -> None:
        self._database = database

    def find(self, proposal_id: int) -> Case | None:
        return next(iter(self.where("id = ?", [proposal_id])), None)

    def where(self, condition: str, parameters: Parameters) -> list[Case]:
        """`condition` is SQL of ours, and may go on to order and limit."""
        return list(map(_case, self._database.rows(f"SELECT * FROM proposals WHERE {condition}", parameters)))

    def in_effect(self, thesaurus_id: int, version: int) -> list[Case]:
        """In the order of their acceptance."""
        cases = self.where(
            """thesaurus_id = ?1 AND id IN
               (SELECT proposal_id FROM effects WHERE since <= ?2 AND coalesce(until > ?2, 1))""",
            [thesaurus_id, version],
        )
        return sorted(cases, key=lambda case: (case.proposal.version, case.proposal.id))

    def save(self, case: Case) -> None:
        """Gives a new one its id."""
        proposal = case.proposal
        with self._database.transaction() as connection:
            (proposal.id,) = connection.execute(
                """INSERT INTO proposals VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE
                   SET (proposal, baseline, preview, removed, added, undoing, change_note) = (excluded.proposal,
                   excluded.baseline, excluded.preview, excluded.removed, excluded.added, excluded.undoing,
                   excluded.change_note) RETURNING id""",
                [
                    *(proposal.id or None, case.thesaurus_id, case.key, case.author_id, to_json(proposal).decode()),
                    *(msgspec.json.encode(case.baseline, order="deterministic").decode(), _json(case.preview)),
                    *(*case.delta.nquads(), _json(case.undoing), case.change_note),
                ],
            ).fetchone()
            uris = {*case.baseline, *(difference.uri for difference in case.preview)}
            connection.executemany(
                "INSERT OR IGNORE INTO proposal_resources VALUES (?, ?)", [(u, proposal.id) for u in uris]
            )

    def record(self, case: Case, actor: str, action: str, comment: str = "", version: int = 0) -> None:
        row = [case.proposal.id, time.time(), actor, action, comment, version]
        self._database.change("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?)", row)

    def begin_effect(self, case: Case, version: int) -> None:
        self._database.change("INSERT INTO effects VALUES (?, ?, NULL)", [case.proposal.id, version])

    def end_effect(self, case: Case, version: int) -> None:
        statement = "UPDATE effects SET until = ? WHERE proposal_id = ? AND until IS NULL"
        self._database.change(statement, [version, case.proposal.id])

    def time_accepted(self, case: Case) -> float:
        query = "SELECT max(time) FROM history WHERE proposal_id = ? AND action = 'accepted'"
        return float(self._database.value(query, [case.proposal.id]))

    def languages(self, thesaurus_id: int) -> list[str]:
        """Of the terms that a thesaurus's proposals are about, the commonest first."""
        query = """SELECT json_extract(proposal, '$.language') FROM proposals WHERE thesaurus_id = ?
                   GROUP BY 1 ORDER BY count(*) DESC, 1"""
        return [language for (language,) in self._database.rows(query, [thesaurus_id]) if language]

    def was_ever_changed(self, thesaurus_id: int, uri: str) -> bool:
        query = """SELECT 1 FROM proposal_resources JOIN effects USING (proposal_id) JOIN proposals ON id = proposal_id
                   WHERE uri = ? AND thesaurus_id = ?"""
        return bool(self._database.row(query, [uri, thesaurus_id]))


def _json(messages: Iterable[Message]) -> str:
    return msgspec.json.encode(list(map(to_dict, messages))).decode()


def _messages(kind: type[M], stored: Sequence[dict[str, Any]]) -> list[M]:
    return [ParseDict(fields, kind()) for fields in stored]


def _case(row: sqlite3.Row) -> Case:
    proposal = ParseDict(msgspec.json.decode(row["proposal"]) | {"id": row["id"]}, Proposal())
    return Case(
        row["thesaurus_id"],
        proposal,
        row["key"],
        row["author_id"],
        msgspec.json.decode(row["baseline"], type=Baseline),
        _messages(Difference, msgspec.json.decode(row["preview"])),
        Delta.of_nquads(row["removed"], row["added"]),
        _messages(Change, msgspec.json.decode(row["undoing"])),
        row["change_note"],
    )

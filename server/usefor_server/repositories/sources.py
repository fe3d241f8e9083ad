"""The OAI-PMH providers that a repository harvests, and how far it has got with each."""

import time
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

from usefor import InvalidInputError
from usefor_server.repositories.repository import Repository
from usefor_server.store.database import Database
from usefor_server.urls import shown_url

_RETRY_HOURS = 1
_PROTOCOL_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")


@dataclass(frozen=True)
class Source:
    """A row of harvest_sources."""

    id: int
    repository_id: int
    url: str
    set_spec: str
    interval_hours: float
    since: str
    began: str
    token: str
    ended: float
    error: str

    @property
    def is_due(self) -> bool:
        """One that was cut off goes on at once, and one that failed is tried again within the hour."""
        hours = min(self.interval_hours, _RETRY_HOURS) if self.error else 0 if self.token else self.interval_hours
        return bool(self.interval_hours) and time.time() >= self.ended + hours * 3_600


class Sources:
    def __init__(self, database: Database, repository: Repository) -> None:
        self._database = database
        self._repository = repository

    def all(self) -> list[Source]:
        query = "SELECT * FROM harvest_sources WHERE repository_id = ? ORDER BY id"
        return [Source(*row) for row in self._database.rows(query, [self._repository.id])]

    def find(self, url: str, set_spec: str) -> Source | None:
        return next((s for s in self.all() if url in (s.url, shown_url(s.url)) and s.set_spec == set_spec), None)

    def add(self, url: str, set_spec: str) -> Source:
        statement = "INSERT OR IGNORE INTO harvest_sources (repository_id, url, set_spec) VALUES (?, ?, ?)"
        self._database.change(statement, [self._repository.id, url, set_spec])
        return next(source for source in self.all() if (source.url, source.set_spec) == (url, set_spec))

    def update(self, source: Source, **columns: str | float) -> None:
        settings = ", ".join(f"{name} = ?" for name in columns)
        self._database.change(f"UPDATE harvest_sources SET {settings} WHERE id = ?", [*columns.values(), source.id])

    def remove(self, source: Source) -> None:
        self._database.change("DELETE FROM harvest_sources WHERE id = ?", [source.id])


def base_url(url: str) -> tuple[str, str]:
    """With the set that it names: people paste the whole address of a request."""
    try:
        parts = urlsplit(url.strip())
        is_web = (
            parts.scheme in ("http", "https") and parts.hostname and parts.hostname.encode("idna") and parts.port != 0
        )
    except ValueError:
        is_web = False
    if not is_web or len(url) > 2_000 or not url.strip().isprintable():
        raise InvalidInputError("A provider's address is a URL that starts with http:// or https://.")
    arguments = parse_qsl(parts.query)
    own = urlencode([(name, value) for name, value in arguments if name not in _PROTOCOL_ARGUMENTS])
    return parts._replace(query=own, fragment="").geturl(), dict(arguments).get("set", "")

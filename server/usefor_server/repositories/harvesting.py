"""A harvest: what has changed at a provider since the last one. Its place is saved after each page."""

import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from usefor import DeadlineError, UnavailableError, UseforError
from usefor._checkpoint import checkpoint
from usefor_server.application import Application
from usefor_server.repositories.intake import Tally, add_records
from usefor_server.repositories.provider import ExpiredTokenError, Page, Provider
from usefor_server.repositories.record import BadRecord, Record
from usefor_server.repositories.repository import Repository
from usefor_server.repositories.sources import Source, Sources
from usefor_server.urls import shown_url

_MAX_PAGES_WITH_NOTHING_NEW = 1_000


def check_provider(url: str) -> None:
    """So that a mistyped address is not kept."""
    with Provider(url) as provider:
        provider.clock()


def harvest(app: Application, repository: Repository, source: Source, tally: Tally, *, full: bool = False) -> None:
    sources = Sources(app.database, repository)
    with app.folder.lock(f"harvest {source.id}"):
        if not (latest := sources.find(source.url, source.set_spec)):
            return
        source = replace(latest, since="", token="") if full else latest
        try:
            with Provider(source.url) as provider:
                try:
                    _run(app, repository, source, provider, tally)
                except ExpiredTokenError:
                    _run(app, repository, replace(source, token=""), provider, tally)
        except DeadlineError:
            raise
        except Exception as error:
            # Whatever the fault, a schedule must not ask the provider again at once.
            said = str(error) if isinstance(error, UseforError) else "Internal error. The log has the details."
            sources.update(source, ended=time.time(), error=said)
            raise


def _run(app: Application, repository: Repository, source: Source, provider: Provider, tally: Tally) -> None:
    sources = Sources(app.database, repository)
    now, has_seconds = provider.clock()
    # The next run asks from the start of this one, since records may change behind it while it lasts.
    began = source.began if source.token else _in_utc(now)
    sources.update(source, since=source.since, began=began, token=source.token, error="")
    since, count = source.since if has_seconds else source.since[:10], 0
    for page in _without_loops(provider.pages(source.set_spec, since, source.token), source):
        add_records(app, repository, (_from(source, record) for record in page.records), tally)
        sources.update(source, token=page.token)
        count += len(page.records)
        checkpoint("Harvesting", min(count / page.total, 1) if page.total else None)
    sources.update(source, since=began, began="", token="", ended=time.time())


def _without_loops(pages: Iterator[Page], source: Source) -> Iterator[Page]:
    """Some providers keep one token for a whole list, so a loop is the same token with the same records."""
    seen: set[int] = set()
    empty = 0
    for page in pages:
        mark = hash((page.token, *(record.identifier for record in page.records)))
        empty = 0 if page.records else empty + 1
        if mark in seen or empty > _MAX_PAGES_WITH_NOTHING_NEW:
            raise UnavailableError(f"{shown_url(source.url)} sends pages without end. Tell its administrator.")
        seen.add(mark)
        yield page


def _from(source: Source, record: Record | BadRecord) -> Record | BadRecord:
    url = shown_url(source.url)
    return replace(record, place=url) if isinstance(record, BadRecord) else replace(record, provider=url)


def _in_utc(stated: str) -> str:
    try:
        moment = datetime.fromisoformat(stated)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        moment = datetime.now(UTC)
    return f"{moment:%Y-%m-%dT%H:%M:%S}Z"

"""Words notices for e-mail, as the pages word them."""

import sqlite3
from urllib.parse import quote

from usefor._editing.workspace import Workspace
from usefor._model.language_tags import primary
from usefor_server.application import Application
from usefor_server.shelf import Edition
from usefor_server.store.proposals import Proposals
from usefor_server.web.sentences import proposal_sentence
from usefor_server.web.translation import LANGUAGES, Translator

_MAX_SUBJECT_CHARACTERS = 120


def letter(app: Application, edition: Edition, notices: list[sqlite3.Row]) -> tuple[str, str]:
    """The subject and the text, for notices about one thesaurus."""
    proposals = Proposals(app.database)
    _ = Translator(_working_language(proposals, edition))
    lines = [_line(_, proposals, edition, notice) for notice in notices]
    subject = lines[0][:_MAX_SUBJECT_CHARACTERS] if len(lines) == 1 else _("{n} notices", n=len(lines))
    if site := app.settings.public_url.rstrip("/"):
        paths = (f"/review/{notice['proposal_id']}" if notice["proposal_id"] else "" for notice in notices)
        lines = [f"{line}\n{site}/t/{quote(edition.name)}{path}" for line, path in zip(lines, paths, strict=True)]
    return f"[{edition.name}] {subject}", "\n\n".join(lines)


def _working_language(proposals: Proposals, edition: Edition) -> str:
    """A team that keeps the Spanish terms of a multilingual thesaurus works in Spanish."""
    tags = map(primary, [*proposals.languages(edition.entry.id), edition.thesaurus._default_language])
    return next((tag for tag in tags if tag in LANGUAGES), "en")


def _line(_: Translator, proposals: Proposals, edition: Edition, notice: sqlite3.Row) -> str:
    if case := proposals.find(notice["proposal_id"] or 0):
        work, language = Workspace(edition.thesaurus), case.proposal.language or _.language

        def name(uri: str) -> str:
            return found.pref_label(language).text if (found := work.find(uri)) else uri

        about = proposal_sentence(_, case.proposal, name)
    else:
        about = _.message(notice["summary"]) or notice["summary"]
    headline = _(f"notice.{notice['kind']}", name=_.named("actor", notice["actor"]))
    # A header cannot hold a line break.
    return " ".join(f"{headline}: {about}".split())

"""Try it: what usefor makes of a text, and proposals from what it got wrong."""

from collections.abc import Iterator
from typing import Any

import msgspec
from starlette.responses import Response

from usefor import InvalidInputError, LimitError
from usefor_proto.v1.concepts_pb2 import LABEL_KIND_PREFERRED
from usefor_server.web import navigation
from usefor_server.web.fields import SCOPES, chosen_scope
from usefor_server.web.picking import picked
from usefor_server.web.proposing import Change
from usefor_server.web.resources import in_language
from usefor_server.web.routing import action, page
from usefor_server.web.visit import FormError, Visit

navigation.entry("work", 20, "Try it", "/try")

_MAX_CHARACTERS = 50_000
_SYNTAXES = {"lucene": "Lucene, Solr", "opensearch": "OpenSearch", "fts5": "SQLite FTS5", "tsquery": "PostgreSQL"}
_MAX_QUERY_WORDS = 40
_MAX_TERM_WORDS = 6
_MAX_TERM_CHARACTERS = 200


@page("/t/{thesaurus}/try")
def try_it(visit: Visit) -> Response:
    text, results = visit.value("text"), {}
    try:
        results = _results(visit, text) if text.strip() else {}
    except (InvalidInputError, LimitError) as error:
        visit.refusal = error
    return visit.render("try.html", text=text, scopes=SCOPES, syntaxes=_SYNTAXES, **results)


@page("/t/{thesaurus}/try/missing")
def missing_match(visit: Visit) -> Response:
    """The panel for the words that were selected."""
    return visit.render("parts/missing.html", **_missing(visit, visit.value("missing"), visit.value("language")))


@action("/t/{thesaurus}/try", "try")
def try_and_propose(visit: Visit) -> Response:
    if proposed := _correction(visit):
        change, reason = proposed
        proposal = visit.call("Propose", changes=[change], reason=reason).proposal
        visit.tell(visit.say("Your proposal is waiting for review."), proposal.id)
    return try_it(visit)


def _results(visit: Visit, text: str) -> dict[str, Any]:
    if len(text) > _MAX_CHARACTERS:
        raise FormError(visit.say("This page takes up to {n} characters. Paste a part of the text.", n=_MAX_CHARACTERS))
    answer = visit.call("Normalize", text=text, language=visit.value("language"), rdf_format="RDF_FORMAT_TURTLE")
    asked, words = {"text": text, "language": answer.language}, text.split()
    kinds: dict[tuple[str, str], list[Any]] = {}
    for mention in answer.mentions:
        kinds.setdefault(_kind_of(mention), []).append(mention)
    is_unmatched_term = len(words) <= _MAX_TERM_WORDS and not answer.mentions
    return {
        "answer": answer,
        "pieces": list(_pieces(text, answer.mentions, list(kinds))),
        "mentions": list(kinds.values()),
        "subjects": visit.call("SuggestSubjects", **asked),
        "expansion": _expansion(visit, answer, asked if len(words) <= _MAX_QUERY_WORDS else {}),
        **_missing(visit, visit.value("missing") or (text if is_unmatched_term else ""), answer.language),
    }


def _kind_of(mention: Any) -> tuple[str, str]:
    """Mentions that are alike are explained once."""
    return mention.text.casefold(), mention.candidates[0].uri


def _pieces(text: str, mentions: Any, kinds: list[tuple[str, str]]) -> Iterator[tuple[str, Any, int]]:
    """The text in order, each piece with its mention, if it is one, and the number of its explanation."""
    numbers, end = {kind: number for number, kind in enumerate(kinds, 1)}, 0
    for mention in mentions:
        yield text[end : mention.start], None, 0
        yield text[mention.start : mention.end], mention, numbers[_kind_of(mention)]
        end = mention.end
    yield text[end:], None, 0


def _expansion(visit: Visit, answer: Any, query: dict[str, str]) -> Any:
    """A document is no query, so its commonest concepts are expanded instead."""
    asked: dict[str, Any] = query or {"uris": [found.uri for found in answer.concepts[:5]], "language": answer.language}
    if not query and not answer.concepts:
        return None
    syntax = visit.value("syntax", "lucene").upper()
    return visit.call("Expand", scope=chosen_scope(visit), syntax=f"SYNTAX_{syntax}", limit=80, **asked)


def _missing(visit: Visit, words: str, language: str) -> dict[str, Any]:
    words = " ".join(words.split())[:_MAX_TERM_CHARACTERS]
    is_wanted = words and visit.can("author")
    alike = visit.call("Lookup", text=words, language=language, limit=4).candidates if is_wanted else []
    return {"missing": words, "alike": alike, "language": language}


def _correction(visit: Visit) -> tuple[Change, str] | None:
    """The change that the button which was pressed stands for, and its reason."""
    _, language = visit.say, visit.value("found_language")
    term = {"text": visit.value("missing"), "language": language}
    if wrong := visit.value("wrong"):
        try:
            uri, label, words = msgspec.json.decode(wrong, type=tuple[str, str, str])
        except msgspec.DecodeError:
            raise FormError(_("The form could not be read.")) from None
        reason = _("“{text}” was wrongly taken for this concept.", text=words)
        return _against(visit, uri, label, language, reason), reason
    if visit.value("new"):
        return {"add_concept": {"labels": [term]}}, _("No concept was found for “{text}”.", text=term["text"])
    if visit.value("entry"):
        if not (uri := picked(visit, "concept") if visit.value("entry") == "picked" else visit.value("entry")):
            raise FormError(_("Name the concept first."))
        return {"add_label": {"uri": uri, **term}}, _("No concept was found for “{text}”.", text=term["text"])
    return None


def _against(visit: Visit, uri: str, matched: str, language: str, reason: str) -> Change:
    """An entry term that misleads can go. A descriptor cannot, so the editors get a note."""
    labels = [x for x in visit.call("GetConcept", uri=uri).concept.labels if x.text == matched]
    label = next(iter(in_language(labels, language) or labels), None)
    if label and label.kind != LABEL_KIND_PREFERRED:
        return {"remove_label": {"uri": uri, "text": label.text, "language": label.language}}
    return {"add_note": {"uri": uri, "kind": "editorialNote", "text": reason, "language": visit.language}}

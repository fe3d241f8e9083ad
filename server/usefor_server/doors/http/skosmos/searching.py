"""search and lookup."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import translate
from heapq import merge
from itertools import islice

from starlette.responses import Response

from usefor import InvalidInputError, LimitError, NotFoundError
from usefor._label_search import sort_key
from usefor._model.language_tags import checked
from usefor._model.vocabulary import SKOS
from usefor_proto.v1 import browse_pb2 as pb
from usefor_proto.v1.concepts_pb2 import LABEL_KIND_PREFERRED, ConceptSummary, Label
from usefor_server.doors.http.adapter import Question
from usefor_server.doors.http.skosmos.answers import Json, answer, brief, language_of, vocabularies_of
from usefor_server.doors.http.skosmos.concepts import ENTRY_TERM_KEYS

MAX_HITS = 10_000
_MAX_PAGES = 50
_MAX_QUERY_CHARACTERS = 1_000
_FIELDS = ("broader", "narrower", "related")

_Hit = tuple[str, pb.LabelMatch]
"""A label, with the name of its vocabulary."""


def search(question: Question) -> Response:
    given = question.query
    pattern = given.get("query", "").strip()
    if not (pattern or given.get("parent") or given.get("group")):
        raise InvalidInputError("The parameter `query` is missing. End it with * to search by prefix.")
    start, most = question.count("offset", 0), min(question.count("maxhits", 0) or MAX_HITS, MAX_HITS)
    found = (_hits(question, name, pattern or "*") for name in vocabularies_of(question))
    hits: Iterable[_Hit] = merge(*found, key=lambda hit: sort_key(hit[1].label.text))
    if given.get("unique", "").lower() in ("true", "1", "yes", "on"):
        hits = _once_each(hits)
    if not {"skos:Concept", SKOS + "Concept"} & set(given.get("type", "").split() or ["skos:Concept"]):
        hits = ()
    results = [_result(question, *hit) for hit in islice(hits, start, start + most)]
    return answer(question, {"uri": "", "results": results}, results={"@id": "onki:results", "@container": "@list"})


def lookup(question: Question) -> Response:
    """The closest matches only: descriptors before entry terms, and the very spelling before another."""
    text, name = question.required("label").strip(), question.path["vocabulary"]

    def distance(match: pb.LabelMatch) -> tuple[bool, int, bool]:
        return match.label.text.casefold() != text.casefold(), match.label.kind, match.label.text != text

    if not text:
        raise InvalidInputError("The parameter `label` is empty.")
    if not (matches := list(_matching(question, name, [text]))):
        raise NotFoundError(f"Could not find label {text[:200]!r}. Try search, with * as a wildcard.")
    least = min(map(distance, matches))
    closest = _once_each((name, match) for match in matches if distance(match) == least)
    return answer(question, {"result": [_result(question, *hit) for hit in closest]}, result="onki:results")


def _hits(question: Question, name: str, pattern: str) -> Iterator[_Hit]:
    within, schemes = _within(question, name), set(question.query.get("scheme", "").split())
    if within == {} or (schemes and schemes.isdisjoint(_schemes_of(question, name))):
        return
    if within and not pattern.strip("*"):
        matches: Iterable[pb.LabelMatch] = sorted(map(_by_descriptor, within.values()), key=_key)
    else:
        matches = _matching(question, name, re.split(r"\*+", pattern))
    for match in matches:
        uri = match.concept.uri
        if within and uri not in within:
            continue
        if not schemes or schemes.intersection(question.ask("GetConcept", thesaurus=name, uri=uri).concept.schemes):
            yield name, match


def _schemes_of(question: Question, name: str) -> list[str]:
    return [scheme.uri for scheme in question.ask("GetThesaurus", thesaurus=name, page_size=1).schemes]


def _matching(question: Question, name: str, parts: list[str]) -> Iterator[pb.LabelMatch]:
    """The labels that fit a pattern, given as the parts between its wildcards."""
    if sum(map(len, parts)) + len(parts) > _MAX_QUERY_CHARACTERS:
        raise LimitError(f"A query may have at most {_MAX_QUERY_CHARACTERS:,} characters.")
    # Between letters, spaces at the ends of a part keep their place in the key.
    keys = [sort_key(f"x{part}x").decode()[1:-1] for part in parts]
    pattern = re.compile(translate("*".join(re.sub(r"[?[*]", r"[\g<0>]", key) for key in keys).strip()))
    mode = pb.SEARCH_MODE_PREFIX if parts[0] else pb.SEARCH_MODE_SUBSTRING
    query = parts[0] or max(parts, key=len)
    pages = question.pages("SearchLabels", thesaurus=name, language=language_of(question), query=query, mode=mode)
    for count, page in enumerate(pages):
        if count == _MAX_PAGES:
            raise LimitError("The search has too many labels to go through. Give more letters, or a smaller offset.")
        for match in page.matches:
            if pattern.match(_key(match)):
                yield match
            elif len(parts) == 1:  # A whole label sorts before all that only start with it.
                return


def _within(question: Question, name: str) -> dict[str, ConceptSummary] | None:
    """The concepts that `parent` and `group` leave, if either is given."""
    asked, sets = {"thesaurus": name, "language": language_of(question)}, []
    try:
        if parent := question.query.get("parent"):
            descendants = question.ask("GetConcept", uri=parent, descendant_depth=-1, **asked).descendants
            sets.append({descendant.concept.uri: descendant.concept for descendant in descendants})
        if group := question.query.get("group"):
            pages = question.pages("GetGroup", uri=group, nested=True, **asked)
            sets.append({member.uri: member for page in pages for member in page.members})
    except NotFoundError:
        question.ask("GetThesaurus", thesaurus=name, page_size=1)  # Only a missing vocabulary is an error.
        return {}
    return {uri: concept for uri, concept in sets[0].items() if uri in sets[-1]} if sets else None


def _by_descriptor(concept: ConceptSummary) -> pb.LabelMatch:
    label = Label(text=concept.pref_label, language=concept.pref_label_language, kind=LABEL_KIND_PREFERRED)
    return pb.LabelMatch(label=label, concept=concept)


def _key(match: pb.LabelMatch) -> str:
    return sort_key(match.label.text).decode()


def _once_each(hits: Iterable[_Hit]) -> Iterator[_Hit]:
    seen: set[str] = set()
    for name, match in hits:
        if match.concept.uri not in seen:
            seen.add(match.concept.uri)
            yield name, match


def _result(question: Question, name: str, match: pb.LabelMatch) -> Json:
    label, uri = match.label, match.concept.uri
    result = brief(match.concept) | {"type": ["skos:Concept"], "localname": re.split("[/#:]", uri)[-1]}
    shown_in = checked(question.query.get("labellang"))
    fields = [field for field in question.query.get("fields", "").split() if field in _FIELDS]
    if shown_in or fields:
        concept = question.ask("GetConcept", thesaurus=name, uri=uri, language=shown_in or label.language).concept
        result |= brief(concept) | {field: list(map(brief, getattr(concept, field))) for field in fields}
    if label.text != result["prefLabel"]:
        result[ENTRY_TERM_KEYS.get(label.kind, "matchedPrefLabel")] = label.text
    return result | {"lang": label.language, "vocab": name}

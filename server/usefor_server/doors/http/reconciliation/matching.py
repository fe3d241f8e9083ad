"""Batches of reconciliation queries."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated

import msgspec

from usefor import LimitError, NotFoundError
from usefor._label_search import sort_key
from usefor_proto.v1 import normalize_pb2 as pb
from usefor_proto.v1.concepts_pb2 import LABEL_KIND_PREFERRED, Concept
from usefor_server.doors.http.adapter import decoded
from usefor_server.doors.http.reconciliation.entities import CONCEPT_TYPE, Json, Source, entity, property_id, values_of
from usefor_server.turns import OverloadError

MAX_QUERIES = 200
_DEFAULT_LIMIT = 5
_MAX_LIMIT = 50
_SAFE_SCORE = 0.8
_SAFE_SCORE_OF_DESCRIPTOR = 0.5
# With only these differences, the term is the label. With any other, a person should look.
_HARMLESS = {
    pb.MATCH_KIND_EXACT,
    pb.MATCH_KIND_CASE,
    pb.MATCH_KIND_ACCENTS,
    pb.MATCH_KIND_INFLECTION,
    pb.MATCH_KIND_PUNCTUATION,
    pb.MATCH_KIND_INVERTED,
}
_AS_WRITTEN = {pb.MATCH_KIND_EXACT, pb.MATCH_KIND_CASE}
_ANY_CONCEPT = (CONCEPT_TYPE["id"], "skos:Concept", "")
_FEW = msgspec.Meta(max_length=20)


@dataclass(frozen=True)
class _Reference:
    id: str


_Value = str | int | float | bool | _Reference | None


@dataclass(frozen=True)
class _Condition:
    pid: str
    v: _Value | Annotated[list[_Value], _FEW] = None

    @property
    def texts(self) -> list[str]:
        return _texts(self.v)


@dataclass(frozen=True)
class _Query:
    query: str | int | float | None = None
    type: str | _Reference | Annotated[list[str | _Reference], _FEW] | None = None
    limit: Annotated[int, msgspec.Meta(ge=0)] | None = None
    properties: Annotated[list[_Condition], _FEW] = field(default_factory=list)


def reconcile(source: Source, batch: str) -> Json:
    queries = decoded(batch, dict[str, _Query], "`queries`")
    if len(queries) > MAX_QUERIES:
        raise LimitError(f"The batch has {len(queries):,} queries and the limit is {MAX_QUERIES}. Send it in parts.")
    return {key: {"result": _result(source, query)} for key, query in queries.items()}


def _result(source: Source, query: _Query) -> list[Json]:
    term = "".join(_texts(query.query))
    if ":" in term and (concept := source.concept(term)):
        return [entity(concept) | {"score": 100, "match": not concept.deprecated}]
    limit = min(query.limit or _DEFAULT_LIMIT, _MAX_LIMIT)
    parents = [text for c in query.properties if property_id(c.pid) == "broader" for text in c.texts]
    branches = [uri for parent in parents for uri in _meanings(source, parent)]
    groups = [uri for uri in _texts(query.type) if uri not in _ANY_CONCEPT and _is_group(source, uri)]
    # Rivals count against a match even where the caller wants only one candidate.
    candidates = _lookup(source, term, limit=max(limit, _DEFAULT_LIMIT), branches=branches, groups=groups)
    result = []
    for candidate in candidates[:limit]:
        if concept := source.concept(candidate.uri, candidate.pref_label_language):
            is_match = (
                candidate is candidates[0]
                and bool(branches) == bool(parents)
                and _is_plain(candidates, has_context=bool(branches or groups))
                and all(_agrees(source, concept, condition) for condition in query.properties)
                and bool(source.language or branches or groups or not _has_namesake(source, term, concept))
            )
            result.append(entity(concept) | {"score": round(100 * candidate.score, 1), "match": is_match})
    return result


def _lookup(source: Source, term: str, **options: object) -> list[pb.Candidate]:
    """A cell that is empty or far too long has no candidates; the rest of its batch goes on."""
    try:
        return list(source.ask("Lookup", text=term, **options).candidates) if term else []
    except OverloadError:
        raise
    except LimitError:
        return []


def _is_plain(candidates: Sequence[pb.Candidate], has_context: bool) -> bool:
    """The term is a label of the first, and fits no other as well. A parent or a group can stand for a qualifier."""
    best, *others = candidates
    differences = set(best.match_kinds) - ({pb.MATCH_KIND_QUALIFIER} if has_context else set())
    as_close = _AS_WRITTEN if differences <= _AS_WRITTEN else _HARMLESS
    rivals = [other for other in others if as_close.issuperset(set(other.match_kinds) - {pb.MATCH_KIND_QUALIFIER})]
    is_descriptor = best.label_kind == LABEL_KIND_PREFERRED and differences <= _AS_WRITTEN
    least = _SAFE_SCORE_OF_DESCRIPTOR if is_descriptor else _SAFE_SCORE
    return best.score >= least and differences <= _HARMLESS and not rivals


def _has_namesake(source: Source, term: str, concept: Concept) -> bool:
    """Lookup settles on one language, and in another the same word may name something else."""
    matches = source.ask("SearchLabels", query=term, page_size=20).matches
    return any(match.concept.uri != concept.uri and match.label.text.casefold() == term.casefold() for match in matches)


def _agrees(source: Source, concept: Concept, condition: _Condition) -> bool:
    name = property_id(condition.pid)
    if name == "broader" or name not in source.properties or not condition.texts:
        return True
    known = {sort_key(text) for value in values_of(concept, name) for text in value.values()}
    return not known.isdisjoint(map(sort_key, condition.texts))


def _meanings(source: Source, term: str) -> list[str]:
    if source.concept(term):
        return [term]
    return [candidate.uri for candidate in _lookup(source, term) if _HARMLESS.issuperset(candidate.match_kinds)]


def _is_group(source: Source, uri: str) -> bool:
    try:
        return bool(source.ask("GetGroup", uri=uri, page_size=1).group.uri)
    except NotFoundError:
        return False


def _texts(values: _Value | Sequence[_Value]) -> list[str]:
    given = [value for value in (values if isinstance(values, list) else [values]) if value is not None]
    return list(filter(None, (value.id if isinstance(value, _Reference) else str(value).strip() for value in given)))

"""Answers the requests that read a repository's index."""

import re
from collections.abc import Container, Iterator
from functools import reduce
from textwrap import shorten

import numpy as np

from usefor import InvalidInputError, LimitError
from usefor._expansion import Scope
from usefor._model.language_tags import checked
from usefor._text.folding import folded
from usefor_proto.v1 import expand_pb2
from usefor_proto.v1 import records_pb2 as pb
from usefor_server.json_mapping import short_name
from usefor_server.repositories.access import edition_of
from usefor_server.repositories.messages import label_of, subject_messages
from usefor_server.repositories.record import plain
from usefor_server.repositories.search.by_concept import ConceptSearch
from usefor_server.repositories.search.by_field import filtered, value_counts
from usefor_server.repositories.search.by_text import TextQuery
from usefor_server.repositories.search.collection import CONCEPT, Collection, Mask, Places, Scores
from usefor_server.repositories.search.expressions import parse
from usefor_server.repositories.search.ranking import Wanted, best_places, feedback, scores_for
from usefor_server.repositories.search.reach import Reacher
from usefor_server.repositories.store import year_of
from usefor_server.services.call import Call
from usefor_server.services.paging import page_of
from usefor_server.shelf import Edition

DEFAULT_LIMIT = 10
MAX_LIMIT = 10_000

_FACET_VALUES = 10
_EXCERPT_CHARACTERS = 260
_MAX_CREATORS = 10


class Search:
    """One search. Each part of the request narrows `hits`, and may add to `scores`."""

    def __init__(self, call: Call, collection: Collection, request: pb.SearchRecordsRequest) -> None:
        self._collection, self._request = collection, request
        self._text, self._concepts = call.text(request.text).strip(), call.text(request.concepts).strip()
        self._scope = _scope(request.scope)
        self._language = checked(request.language) or collection.repository.language
        self._labelling = checked(request.descriptor_language) or self._language
        self._own = edition_of(call, collection.repository)
        self._asked = call.edition(request.thesaurus) if request.thesaurus else self._own
        others = [call.edition(name) for name in dict.fromkeys(request.mapped_thesauri)]
        others = others or (call.editions() if self._scope is Scope.COMPLETE else [])
        self._editions = {edition.name: edition for edition in (self._asked, self._own, *others) if edition}
        self._hits: Mask = reduce(np.logical_and, filtered(collection, request.filters), ~collection.mask())
        self._scores: Scores = np.zeros(len(collection), np.float32)

    def answer(self) -> pb.SearchRecordsResponse:
        request, collection, end = self._request, self._collection, self._request.offset + _limit(self._request.limit)
        if self._concepts:
            self._by_concepts()
        named = self._by_text() if self._text else []
        places = best_places(self._scores, self._hits, end)[request.offset :]
        return pb.SearchRecordsResponse(
            records=_hit_messages(
                collection, places, self._scores, self._own, self._labelling if request.details else None
            ),
            total=int(self._hits.sum()),
            facets=map(self._facet, dict.fromkeys(request.facets)),
            concepts=named,
            language=self._language,
            version=self._own.version if self._own else 0,
            document_id=request.document_id,
        )

    def _by_concepts(self) -> None:
        if not self._own:
            raise InvalidInputError("The repository has no thesaurus, so its records have no concepts. Search by text.")
        others = {name: edition.thesaurus for name, edition in self._editions.items() if name != self._own.name}
        reacher = Reacher.for_scope(self._own.thesaurus, others, self._scope or Scope.HIERARCHICAL)
        search = ConceptSearch(self._collection, list(self._editions.values()), self._language)
        self._hits &= search.hits(parse(self._concepts), reacher)
        if not self._text:
            self._scores += scores_for(self._collection, Wanted(concepts=search.wanted))

    def _by_text(self) -> list[pb.FieldCount]:
        request, collection = self._request, self._collection
        others = {name: e.thesaurus for name, e in self._editions.items() if self._asked and name != self._asked.name}
        query = TextQuery.of(collection, self._text, self._language, self._asked, others, self._scope)
        if not request.language and not query.named_concepts and self._labelling != self._language:
            # Whoever reads the descriptors in another language may well ask in it too.
            other = TextQuery.of(collection, self._text, self._labelling, self._asked, others, self._scope)
            if other.named_concepts:
                query, self._language = other, other.expansion.language
        self._scores += scores_for(collection, query.wanted())
        self._hits &= reduce(np.logical_and, query.conditions(request.all_words), self._scores > 0)
        if not request.without_feedback and self._hits.sum() > 1:
            self._scores += scores_for(collection, feedback(collection, self._scores, self._hits, query.own_weight))
        return [
            pb.FieldCount(
                value=uri,
                label=label_of(self._asked, uri, self._labelling),
                count=int(self._hits[collection.concept(uri).places].sum()),
            )
            for uri in dict.fromkeys(term.uri for term in query.named_concepts)
        ]

    def _facet(self, field: str) -> pb.Facet:
        counts = value_counts(self._collection, field, self._hits, _FACET_VALUES)
        return pb.Facet(field=field, values=_count_messages(field, counts, self._own, self._labelling))


def similar(call: Call, collection: Collection, request: pb.FindSimilarRecordsRequest) -> list[pb.RecordHit]:
    """A rare concept counts for more than a common one, and a shared one for more than a narrower or a related one."""
    record, edition = collection.store.record(request.identifier), edition_of(call, collection.repository)
    if not edition:
        return []
    reacher, wanted = Reacher.for_scope(edition.thesaurus, {}, _scope(request.scope)), dict[str, float]()
    for subject in record.subjects:
        for uri, nearness in reacher.concepts(subject.uri).items():
            wanted[uri] = max(wanted.get(uri, 0), subject.score**0.5 * nearness)
    scores = scores_for(collection, Wanted(concepts=wanted))
    scores[collection.places_of([collection.store.id_of(record.identifier)])] = 0
    places = best_places(scores, scores > 0, _limit(request.limit))
    language = checked(request.language) or collection.repository.language
    return list(_hit_messages(collection, places, scores, edition, language, wanted))


def browse(call: Call, collection: Collection, request: pb.BrowseRecordsRequest) -> pb.BrowseRecordsResponse:
    edition = edition_of(call, collection.repository)
    language = checked(request.language) or collection.repository.language
    values = _count_messages(request.field, value_counts(collection, request.field), edition, language)
    if start := _order(request.prefix[:200]):
        values = [value for value in values if f" {start}" in f" {_order(value.label)}"]
    if not request.by_count:
        values.sort(key=lambda value: _order(value.label))
    page, token = page_of(values, request)
    return pb.BrowseRecordsResponse(values=page, next_page_token=token, total=len(values))


def concept_count(collection: Collection, edition: Edition, uri: str) -> pb.RecordCount:
    def count(scope: Scope) -> int:
        uris = Reacher.for_scope(edition.thesaurus, {}, scope).concepts(uri)
        return int(collection.mask(*(collection.concept(reached).places for reached in uris)).sum())

    name = collection.repository.name
    return pb.RecordCount(repository=name, count=count(Scope.EXACT), count_with_narrower=count(Scope.HIERARCHICAL))


def _order(label: str) -> str:
    return " ".join(re.findall(r"[\w+#&]+", folded(label)))


def _count_messages(
    field: str, counts: list[tuple[str, int]], edition: Edition | None, language: str
) -> list[pb.FieldCount]:
    return [
        pb.FieldCount(value=value, label=label_of(edition, value, language) if field == CONCEPT else value, count=count)
        for value, count in counts
    ]


def _hit_messages(
    collection: Collection,
    places: Places,
    scores: Scores,
    edition: Edition | None,
    language: str | None,
    shown: Container[str] | None = None,
) -> Iterator[pb.RecordHit]:
    """With details, if there is a language to give them in. `shown` keeps to some subjects."""
    ids = collection.ids[places].tolist()
    headings, details = collection.store.headings(ids), {} if language is None else collection.store.at(ids)
    for record_id, score in zip(ids, scores[places].tolist(), strict=True):
        hit = pb.RecordHit(identifier=headings[record_id][0], title=headings[record_id][1], score=round(score, 4))
        if language is not None:
            record = details[record_id].record
            description = plain(next(iter(record.texts("description")), "")[: 4 * _EXCERPT_CHARACTERS])
            hit.year, hit.excerpt = year_of(record), shorten(description, _EXCERPT_CHARACTERS, placeholder="…")
            hit.creators.extend(record.texts("creator")[:_MAX_CREATORS])
            subjects = (subject for subject in record.subjects if shown is None or subject.uri in shown)
            hit.subjects.extend(subject_messages(subjects, edition, language))
        yield hit


def _scope(number: int) -> Scope | None:
    if number not in expand_pb2.Scope.values():
        raise InvalidInputError(f"scope {number} is not one of: {', '.join(expand_pb2.Scope.keys())}.")
    return Scope(short_name(expand_pb2.Scope.DESCRIPTOR, number)) if number else None


def _limit(limit: int) -> int:
    if limit > MAX_LIMIT:
        raise LimitError(f"limit is {limit:,} and may be {MAX_LIMIT:,} at most. Ask for the rest with offset.")
    return limit or DEFAULT_LIMIT

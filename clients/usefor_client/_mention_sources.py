"""The same mentions from a thesaurus file or from a server. Both start on first use, and may go to other processes."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import usefor
from usefor import Candidate, InvalidInputError, MatchKind, Mention, Normalizer, Thesaurus
from usefor._errors import error_of
from usefor_client._requests import normalize_request
from usefor_proto.v1 import normalize_pb2 as pb

if TYPE_CHECKING:
    from usefor_client import Client

Document = tuple[str, Sequence[tuple[int, int]] | None]
"""A text, and the spans to keep to, if any."""

_FURTHER_OPTIONS = ("descriptor_language", "branches", "groups", "exclude", "overlapping", "typos")
_MATCH_KINDS = {pb.MatchKind.Value(f"MATCH_KIND_{kind.name}"): kind for kind in MatchKind}


@dataclass(frozen=True)
class MatchOptions:
    language: str
    min_score: float
    further: Mapping[str, Any]
    """Those that a Normalizer and a NormalizeRequest share."""

    def __post_init__(self) -> None:
        if unknown := self.further.keys() - _FURTHER_OPTIONS:
            raise InvalidInputError(f"There is no option {min(unknown)!r}. They are: {', '.join(_FURTHER_OPTIONS)}.")


@dataclass(frozen=True)
class LocalSource:
    path: Path
    options: MatchOptions
    is_snapshot: bool = False

    def mentions(self, documents: Iterable[Document]) -> Iterator[Sequence[Mention]]:
        for text, spans in documents:
            yield self._normalizer.normalize(text, spans=spans, min_score=self.options.min_score).mentions

    def save(self, path: Path) -> None:
        usefor.write_snapshot(self._thesaurus, path)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.path, self.options, self.is_snapshot)

    @cached_property
    def _thesaurus(self) -> Thesaurus:
        if self.is_snapshot:
            return usefor.read_snapshot(self.path)
        if not self.path.expanduser().exists():
            raise InvalidInputError(f'There is no file {self.path}. For a thesaurus on a server, give "server" too.')
        return usefor.read_thesaurus(self.path.expanduser(), language=self.options.language)

    @cached_property
    def _normalizer(self) -> Normalizer:
        return Normalizer(self._thesaurus, self.options.language, **self.options.further)


@dataclass(frozen=True)
class RemoteSource:
    server: str
    thesaurus: str
    options: MatchOptions
    connection: Mapping[str, Any]

    def mentions(self, documents: Iterable[Document]) -> Iterator[Sequence[Mention]]:
        for answer in self._client.normalize_many(self.thesaurus, map(self._request, documents)):
            if answer.HasField("error"):
                raise error_of(answer.error.status, answer.error.message)
            yield [Mention(m.start, m.end, m.text, tuple(map(_candidate, m.candidates))) for m in answer.mentions]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.server, self.thesaurus, self.options, self.connection)

    @cached_property
    def _client(self) -> "Client":
        from usefor_client import Client  # A pipeline with a local thesaurus has no use for gRPC.

        return Client(self.server, token=os.environ.get("USEFOR_TOKEN"), **self.connection)

    def _request(self, document: Document) -> pb.NormalizeRequest:
        text, spans = document
        options = {"language": self.options.language, "min_score": self.options.min_score, "spans": spans}
        return normalize_request(self.thesaurus, text, {**self.options.further, **options})


def _candidate(message: pb.Candidate) -> Candidate:
    """With as much as tells what a mention is taken to mean. A newer server may know more kinds of match."""
    kinds = tuple(_MATCH_KINDS[number] for number in message.match_kinds if number in _MATCH_KINDS)
    return Candidate(
        message.uri, message.pref_label, message.matched_label, message.score, kinds, source_uri=message.source_uri
    )

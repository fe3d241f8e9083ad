"""The blocking client."""

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self, Unpack, cast

import grpc
from google.protobuf.message import Message

from usefor import UseforError
from usefor_client._connection import DEFAULT_ADDRESS, Backoff, Connection, ConnectionOptions
from usefor_client._outgoing import Outgoing
from usefor_client._requests import (
    ConceptOptions,
    Document,
    ExpandOptions,
    LookupOptions,
    NormalizeOptions,
    SearchOptions,
    SubjectOptions,
    batches,
    normalize_request,
    request_of,
)
from usefor_proto.v1 import browse_pb2, concepts_pb2, expand_pb2, lookup_pb2, subjects_pb2
from usefor_proto.v1.normalize_pb2 import NormalizeResponse


class Client:
    """`address` is HOST:PORT, or several of them, among which calls are spread. Safe to share between threads."""

    def __init__(self, address: str | Sequence[str] = DEFAULT_ADDRESS, **options: Unpack[ConnectionOptions]) -> None:
        self._connection = Connection(address, options, grpc)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for channel in self._connection.channels:
            channel.close()

    def call(self, method: str, request: Message | Iterable[Message]) -> Any:
        """Any RPC that gives one answer, by its name."""
        outgoing = Outgoing(method, request, gives_stream=False)
        try:
            return self._connection.start(outgoing)
        except grpc.RpcError as error:
            raise outgoing.failure or self._connection.explained(error) from None

    def stream(self, method: str, request: Message | Iterable[Message]) -> Iterator[Any]:
        """Any RPC that gives a stream, by its name."""
        outgoing = Outgoing(method, request, gives_stream=True)
        responses = self._connection.start(outgoing)
        try:
            yield from responses
        except grpc.RpcError as error:
            raise outgoing.failure or self._connection.explained(error) from None
        finally:
            responses.cancel()

    def normalize(self, thesaurus: str, text: str, **options: Unpack[NormalizeOptions]) -> NormalizeResponse:
        return cast(NormalizeResponse, self.call("Normalize", normalize_request(thesaurus, text, options)))

    def normalize_many(
        self, thesaurus: str, documents: Iterable[Document], **options: Unpack[NormalizeOptions]
    ) -> Iterator[NormalizeResponse]:
        """One answer a document, in order; a bad one's has `error` set. After a lost connection it goes on."""
        backoff = Backoff(self._connection.retries)
        for waiting in batches(thesaurus, documents, options):
            while waiting:
                answers, failure = [], None
                try:
                    # Collected first, so that a slow consumer does not use up the timeout.
                    for answer in self.stream("NormalizeStream", waiting):
                        answers.append(answer)
                except UseforError as error:
                    failure = error
                yield from answers
                waiting = waiting[len(answers) :]
                time.sleep(backoff.pause_after(len(answers), failure))

    def lookup(self, thesaurus: str, text: str, **options: Unpack[LookupOptions]) -> lookup_pb2.LookupResponse:
        request = request_of(lookup_pb2.LookupRequest, options, thesaurus=thesaurus, text=text)
        return cast(lookup_pb2.LookupResponse, self.call("Lookup", request))

    def suggest_subjects(
        self, thesaurus: str, text: str, **options: Unpack[SubjectOptions]
    ) -> subjects_pb2.SuggestSubjectsResponse:
        request = request_of(subjects_pb2.SuggestSubjectsRequest, options, thesaurus=thesaurus, text=text)
        return cast(subjects_pb2.SuggestSubjectsResponse, self.call("SuggestSubjects", request))

    def expand(self, thesaurus: str, text: str, **options: Unpack[ExpandOptions]) -> expand_pb2.ExpandResponse:
        request = request_of(expand_pb2.ExpandRequest, options, thesaurus=thesaurus, text=text)
        return cast(expand_pb2.ExpandResponse, self.call("Expand", request))

    def list_thesauri(self) -> list[concepts_pb2.Thesaurus]:
        return list(self.call("ListThesauri", browse_pb2.ListThesauriRequest()).thesauri)

    def get_concept(self, thesaurus: str, uri: str, **options: Unpack[ConceptOptions]) -> browse_pb2.GetConceptResponse:
        request = request_of(browse_pb2.GetConceptRequest, options, thesaurus=thesaurus, uri=uri)
        return cast(browse_pb2.GetConceptResponse, self.call("GetConcept", request))

    def search_labels(
        self, thesaurus: str, query: str, **options: Unpack[SearchOptions]
    ) -> Iterator[browse_pb2.LabelMatch]:
        """Every match; pages are fetched as they are needed."""
        request = request_of(browse_pb2.SearchLabelsRequest, options, thesaurus=thesaurus, query=query)
        while True:
            page = self.call("SearchLabels", request)
            yield from page.matches
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

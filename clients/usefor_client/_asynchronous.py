"""The client for asyncio. It has the methods of `Client`, to be awaited."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self, Unpack, cast

import grpc

from usefor import UseforError
from usefor_client._connection import DEFAULT_ADDRESS, Backoff, Connection, ConnectionOptions
from usefor_client._outgoing import Outgoing, Requests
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


class AsyncClient:
    """Make it inside the event loop that will use it."""

    def __init__(self, address: str | Sequence[str] = DEFAULT_ADDRESS, **options: Unpack[ConnectionOptions]) -> None:
        self._connection = Connection(address, options, grpc.aio)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await asyncio.gather(*(channel.close() for channel in self._connection.channels))

    async def call(self, method: str, request: Requests) -> Any:
        outgoing = Outgoing(method, request, gives_stream=False)
        with self._explaining(outgoing):
            return await self._connection.start(outgoing)

    async def stream(self, method: str, request: Requests) -> AsyncIterator[Any]:
        outgoing = Outgoing(method, request, gives_stream=True)
        responses = self._connection.start(outgoing)
        try:
            with self._explaining(outgoing):
                async for response in responses:
                    yield response
        finally:
            responses.cancel()

    async def normalize(self, thesaurus: str, text: str, **options: Unpack[NormalizeOptions]) -> NormalizeResponse:
        return cast(NormalizeResponse, await self.call("Normalize", normalize_request(thesaurus, text, options)))

    async def normalize_many(
        self, thesaurus: str, documents: Iterable[Document], **options: Unpack[NormalizeOptions]
    ) -> AsyncIterator[NormalizeResponse]:
        backoff = Backoff(self._connection.retries)
        for waiting in batches(thesaurus, documents, options):
            while waiting:
                answers, failure = [], None
                try:
                    async for answer in self.stream("NormalizeStream", waiting):
                        answers.append(answer)
                except UseforError as error:
                    failure = error
                for answer in answers:
                    yield answer
                waiting = waiting[len(answers) :]
                await asyncio.sleep(backoff.pause_after(len(answers), failure))

    async def lookup(self, thesaurus: str, text: str, **options: Unpack[LookupOptions]) -> lookup_pb2.LookupResponse:
        request = request_of(lookup_pb2.LookupRequest, options, thesaurus=thesaurus, text=text)
        return cast(lookup_pb2.LookupResponse, await self.call("Lookup", request))

    async def suggest_subjects(
        self, thesaurus: str, text: str, **options: Unpack[SubjectOptions]
    ) -> subjects_pb2.SuggestSubjectsResponse:
        request = request_of(subjects_pb2.SuggestSubjectsRequest, options, thesaurus=thesaurus, text=text)
        return cast(subjects_pb2.SuggestSubjectsResponse, await self.call("SuggestSubjects", request))

    async def expand(self, thesaurus: str, text: str, **options: Unpack[ExpandOptions]) -> expand_pb2.ExpandResponse:
        request = request_of(expand_pb2.ExpandRequest, options, thesaurus=thesaurus, text=text)
        return cast(expand_pb2.ExpandResponse, await self.call("Expand", request))

    async def list_thesauri(self) -> list[concepts_pb2.Thesaurus]:
        return list((await self.call("ListThesauri", browse_pb2.ListThesauriRequest())).thesauri)

    async def get_concept(
        self, thesaurus: str, uri: str, **options: Unpack[ConceptOptions]
    ) -> browse_pb2.GetConceptResponse:
        request = request_of(browse_pb2.GetConceptRequest, options, thesaurus=thesaurus, uri=uri)
        return cast(browse_pb2.GetConceptResponse, await self.call("GetConcept", request))

    async def search_labels(
        self, thesaurus: str, query: str, **options: Unpack[SearchOptions]
    ) -> AsyncIterator[browse_pb2.LabelMatch]:
        request = request_of(browse_pb2.SearchLabelsRequest, options, thesaurus=thesaurus, query=query)
        while True:
            page = await self.call("SearchLabels", request)
            for match in page.matches:
                yield match
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    @contextmanager
    def _explaining(self, outgoing: Outgoing) -> Iterator[None]:
        try:
            yield
        except grpc.RpcError as error:
            raise outgoing.failure or self._connection.explained(error) from None
        except asyncio.CancelledError:
            if outgoing.failure:  # This is how gRPC ends a call whose requests failed.
                raise outgoing.failure from None
            raise

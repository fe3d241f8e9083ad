"""What a call by name sends: checked, since gRPC would send any message, and watched for the caller's own errors."""

from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator

from google.protobuf.message import Message

from usefor import InvalidInputError
from usefor_proto.methods import methods

Requests = Message | Iterable[Message] | AsyncIterable[Message]


class Outgoing:
    def __init__(self, name: str, requests: Requests, *, gives_stream: bool) -> None:
        if name not in methods():
            raise InvalidInputError(f"There is no RPC named {name!r}. They are: {', '.join(sorted(methods()))}.")
        self.method = methods()[name]
        if self.method.gives_stream != gives_stream:
            raise InvalidInputError(f"Use `{'call' if gives_stream else 'stream'}` for {name}.")
        self.failure: Exception | None = None
        """gRPC reads a stream of requests apart from the caller, and would keep an error there to itself."""
        self.payload: Requests
        if not self.method.takes_stream:
            self.payload = self._checked(requests)
        elif isinstance(requests, AsyncIterable):
            self.payload = self._each_awaited(requests)
        else:
            self.payload = self._each([requests] if isinstance(requests, Message) else requests)

    def _each(self, requests: Iterable[Message]) -> Iterator[Message]:
        try:
            yield from map(self._checked, requests)
        except Exception as error:
            self.failure = error
            raise  # To end quietly would pass half a file off as the whole.

    async def _each_awaited(self, requests: AsyncIterable[Message]) -> AsyncIterator[Message]:
        try:
            async for request in requests:
                yield self._checked(request)
        except Exception as error:
            self.failure = error
            raise

    def _checked(self, request: object) -> Message:
        expected = self.method.request_type
        if not isinstance(request, expected):
            raise InvalidInputError(
                f"{self.method.name} takes a {expected.__name__} of usefor_proto.v1, not {type(request).__name__}."
            )
        return request

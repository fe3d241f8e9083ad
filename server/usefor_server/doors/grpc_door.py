"""gRPC: every RPC in the proto files, with the standard health and reflection services."""

from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NoReturn

import grpc
from google.protobuf.message import DecodeError, Message
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from usefor import DeadlineError, InvalidInputError, UseforError
from usefor._checkpoint import watching
from usefor_proto.methods import Method, methods
from usefor_server.application import Application
from usefor_server.listening import Tls, address_of

_HANDLER_KINDS: dict[tuple[bool, bool], Any] = {
    (False, False): grpc.unary_unary_rpc_method_handler,
    (False, True): grpc.unary_stream_rpc_method_handler,
    (True, False): grpc.stream_unary_rpc_method_handler,
    (True, True): grpc.stream_stream_rpc_method_handler,
}
# A status message travels in a header, and clients refuse headers past 8 KiB.
_MAX_STATUS_BYTES = 2_000


class GrpcDoor:
    def __init__(self, app: Application, port: int, tls: Tls | None) -> None:
        settings = app.settings
        self._server = grpc.server(
            ThreadPoolExecutor(settings.max_concurrent_calls, "grpc"),
            maximum_concurrent_rpcs=settings.max_concurrent_calls,
            options=[
                ("grpc.max_receive_message_length", min(settings.max_request_bytes, 2**31 - 1)),
                ("grpc.so_reuseport", settings.workers > 1),
            ],
        )
        handlers: dict[str, dict[str, Any]] = defaultdict(dict)
        for method in methods().values():
            handlers[method.service][method.name] = _Handler(app, method).for_grpc()
        for service, its_handlers in handlers.items():
            self._server.add_registered_method_handlers(service, its_handlers)

        self._health = health.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        for service in ("", *handlers):
            self._health.set(service, health_pb2.HealthCheckResponse.SERVING)
        reflection.enable_server_reflection([*handlers, health.SERVICE_NAME, reflection.SERVICE_NAME], self._server)

        address = address_of(settings.host, port)
        if tls:
            credentials = grpc.ssl_server_credentials([(tls.key, tls.cert)], tls.client_ca, bool(tls.client_ca))
            self.port = self._server.add_secure_port(address, credentials)
        else:
            self.port = self._server.add_insecure_port(address)

    def start(self) -> None:
        self._server.start()

    def stop(self, grace: float) -> None:
        """Refuses new calls, and lets those under way finish."""
        self._health.enter_graceful_shutdown()
        self._server.stop(grace).wait()


class _Handler:
    def __init__(self, app: Application, method: Method) -> None:
        self._app = app
        self._method = method

    def for_grpc(self) -> Any:
        # Requests come as bytes: gRPC would report one that does not parse as an internal error.
        behaviour = self._answer_stream if self._method.gives_stream else self._answer
        kind = _HANDLER_KINDS[self._method.takes_stream, self._method.gives_stream]
        return kind(behaviour, response_serializer=self._method.response_type.SerializeToString)

    def _answer(self, request: Any, context: grpc.ServicerContext) -> Any:
        try:
            with watching(partial(_stop_if_abandoned, context)):
                return self._call(request, context)
        except UseforError as error:
            _abort(context, error)

    def _answer_stream(self, request: Any, context: grpc.ServicerContext) -> Iterator[Message]:
        try:
            responses = self._call(request, context)
            while True:
                # Not across the yield: gRPC drops an abandoned generator in whichever thread.
                with watching(partial(_stop_if_abandoned, context)):
                    response = next(responses, None)
                if response is None:
                    return
                yield response
        except UseforError as error:
            _abort(context, error)

    def _call(self, request: Any, context: grpc.ServicerContext) -> Any:
        authorization = str(dict(context.invocation_metadata()).get("authorization", ""))
        address = "" if self._method.only_reads else context.peer().rpartition(":")[0]
        parsed = self._parsed_stream(request) if self._method.takes_stream else self._parsed(request)
        return self._app.call(self._method.name, parsed, self._app.authenticate(authorization, address))

    def _parsed_stream(self, requests: Iterator[bytes]) -> Iterator[Message]:
        try:
            yield from map(self._parsed, requests)
        except grpc.RpcError:
            raise DeadlineError("The caller stopped before the end of its stream.") from None

    def _parsed(self, request: bytes) -> Message:
        try:
            return self._method.request_type.FromString(request)
        except DecodeError:
            expected = self._method.request_type.DESCRIPTOR.full_name
            raise InvalidInputError(f"The request is not a valid {expected}. Its strings must be UTF-8.") from None


def _stop_if_abandoned(context: grpc.ServicerContext, stage: str, done: float | None) -> None:
    if not context.is_active():
        raise DeadlineError("The deadline passed, or the call was cancelled.")


def _abort(context: grpc.ServicerContext, error: UseforError) -> NoReturn:
    message = str(error).encode(errors="replace")[:_MAX_STATUS_BYTES].decode(errors="ignore")
    context.abort(grpc.StatusCode[error.status], message)

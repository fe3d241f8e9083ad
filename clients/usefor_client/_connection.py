"""How the two clients reach a server, and what they make of its errors."""

import json
import os
import socket
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from types import ModuleType
from typing import Any, TypedDict

import grpc

from usefor import AuthenticationError, DeadlineError, InvalidInputError, LimitError, UnavailableError, UseforError
from usefor._errors import error_of
from usefor_client._outgoing import Outgoing
from usefor_proto.methods import methods

FilePath = str | os.PathLike[str]

DEFAULT_ADDRESS = "localhost:50051"
_MAX_ATTEMPTS = 5  # gRPC's own ceiling.


class ConnectionOptions(TypedDict, total=False):
    token: str | None
    timeout: float | None
    """Seconds for each call, retries included. 60 unless given; None waits for ever."""
    retries: int
    """For calls that change nothing, when the server cannot be reached. 4 unless given, which is also the most."""
    connections: int
    """A connection stays with one worker, so give several to spread calls over a server's workers."""
    tls: bool
    """Implied by any of the next three."""
    ca_cert: FilePath | None
    client_cert: FilePath | None
    client_key: FilePath | None


class Connection:
    """`transport` is the module that opens channels: `grpc` or `grpc.aio`."""

    def __init__(self, address: str | Sequence[str], options: ConnectionOptions, transport: ModuleType) -> None:
        known = ConnectionOptions.__annotations__
        if unknown := options.keys() - known:
            raise InvalidInputError(f"There is no option {min(unknown)!r}. They are: {', '.join(known)}.")
        self.address = address if isinstance(address, str) else ",".join(address)
        self.timeout = options.get("timeout", 60.0)
        self.retries = options.get("retries", _MAX_ATTEMPTS - 1)
        self._metadata = _metadata((options.get("token") or "").strip())
        target, settings, credentials = _target(self.address), _channel_options(self.retries), _credentials(options)
        self.channels = [
            transport.secure_channel(target, credentials, settings)
            if credentials
            else transport.insecure_channel(target, settings)
            for _ in range(max(1, options.get("connections", 1)))
        ]
        self._turns = cycle(range(len(self.channels)))
        self._callables: dict[tuple[int, str], Any] = {}

    def start(self, outgoing: Outgoing) -> Any:
        """Makes the call on the next channel in turn."""
        method = outgoing.method
        key = (next(self._turns), method.name)
        if key not in self._callables:
            shape = "_".join("stream" if flag else "unary" for flag in (method.takes_stream, method.gives_stream))
            self._callables[key] = getattr(self.channels[key[0]], shape)(
                method.path, method.request_type.SerializeToString, method.response_type.FromString
            )
        return self._callables[key](outgoing.payload, timeout=self.timeout, metadata=self._metadata)

    def explained(self, error: grpc.RpcError) -> UseforError:
        status, details = error.code().name, error.details() or ""
        if status == "UNAVAILABLE":
            reason = details.rpartition("last error: ")[2]
            return UnavailableError(
                f"Cannot reach usefor at {self.address} ({reason}). Check that `usefor serve` is running, that this "
                "is its gRPC port, and that both sides agree on TLS."
            )
        if status in ("DEADLINE_EXCEEDED", "CANCELLED"):
            remedy = " Give the client a longer `timeout`." if "Deadline Exceeded" in details else ""
            return DeadlineError(f"The call to {self.address} did not finish: {details.rstrip('.')}.{remedy}")
        if "message larger than max" in details:  # gRPC's own words: usefor never saw the request.
            return LimitError(f"A request is past the server's max_request_bytes ({details}). Send it in parts.")
        return error_of(status, details)


class Backoff:
    """Counts the failures of a bulk job, which goes on from where it was after each."""

    def __init__(self, retries: int) -> None:
        self._retries = retries
        self._failures = 0

    def pause_after(self, answer_count: int, failure: UseforError | None) -> float:
        """Seconds to wait after a stream; raises its failure when trying again is no use."""
        if answer_count:
            self._failures = 0
        if not failure:
            return 0
        self._failures += 1
        if self._failures > self._retries or not isinstance(failure, UnavailableError):
            raise failure
        return 0.1 * 2.0**self._failures


def _metadata(token: str) -> tuple[tuple[str, str], ...] | None:
    if not (token.isascii() and token.isprintable()):
        raise AuthenticationError("The token has characters that no token has. Copy it again.")
    return (("authorization", f"Bearer {token}"),) if token else None


def _target(address: str) -> str:
    """gRPC takes several addresses only as numbers."""
    if address.lower().startswith(("http://", "https://")):
        raise InvalidInputError(f"{address} is a URL. Give the gRPC port as HOST:PORT, such as {DEFAULT_ADDRESS}.")
    if "," not in address or address.startswith(("ipv4:", "ipv6:")):
        return address
    resolved = []
    for host, _, port in (part.strip().rpartition(":") for part in address.split(",")):
        try:
            resolved.append(f"{socket.gethostbyname(host)}:{port}")
        except OSError as error:
            raise UnavailableError(f"Cannot find the host {host!r}: {error.strerror}.") from None
    return "ipv4:" + ",".join(resolved)


def _channel_options(retries: int) -> list[tuple[str, object]]:
    retry = {
        "name": [{"service": m.service, "method": m.name} for m in methods().values() if m.only_reads],
        "retryPolicy": {
            "maxAttempts": min(retries + 1, _MAX_ATTEMPTS),
            "initialBackoff": "0.2s",
            "maxBackoff": "2s",
            "backoffMultiplier": 2,
            "retryableStatusCodes": ["UNAVAILABLE"],
        },
    }
    config = {"loadBalancingConfig": [{"round_robin": {}}], "methodConfig": [retry] if retries > 0 else []}
    return [
        ("grpc.service_config", json.dumps(config)),
        ("grpc.max_receive_message_length", -1),
        ("grpc.use_local_subchannel_pool", 1),
        ("grpc.initial_reconnect_backoff_ms", 100),
        ("grpc.max_reconnect_backoff_ms", 1000),
    ]


def _credentials(options: ConnectionOptions) -> grpc.ChannelCredentials | None:
    authority, cert, key = options.get("ca_cert"), options.get("client_cert"), options.get("client_key")
    if bool(cert) != bool(key):  # gRPC would abort the process.
        raise InvalidInputError("A client needs both a certificate and its key, even if one file holds the two.")
    if not (options.get("tls") or authority or cert):
        return None
    return grpc.ssl_channel_credentials(*(_pem(path) if path else None for path in (authority, key, cert)))


def _pem(path: FilePath) -> bytes:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InvalidInputError(f"Cannot read {path}: {error.strerror}.") from None
    if b"-----BEGIN " not in content:
        raise InvalidInputError(f"{path} holds no certificate or key in PEM. Convert it, as with `openssl x509`.")
    return content

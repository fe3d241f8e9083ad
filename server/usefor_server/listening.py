"""Ports and certificates, checked before anything is served so that a mistake gets a plain message."""

import errno
import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from usefor import InvalidInputError
from usefor_server.settings import Settings


@dataclass(frozen=True)
class Tls:
    cert: bytes
    key: bytes
    client_ca: bytes | None

    @classmethod
    def of(cls, settings: Settings) -> "Tls | None":
        if not settings.tls_cert:
            return None
        try:
            cert, key = Path(settings.tls_cert).read_bytes(), Path(settings.tls_key).read_bytes()
            client_ca = Path(settings.tls_client_ca).read_bytes() if settings.tls_client_ca else None
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(settings.tls_cert, settings.tls_key, password="")
            if client_ca is not None:
                context.load_verify_locations(settings.tls_client_ca)
        except ssl.SSLError as error:
            raise InvalidInputError(
                f"TLS needs certificates in PEM, and their matching key with no password ({error.reason or error})."
            ) from None
        except OSError as error:
            raise InvalidInputError(f"Cannot read {error.filename}: {error.strerror}.") from None
        return cls(cert, key, client_ca)


def address_of(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def url_of(settings: Settings, http_port: int) -> str:
    return f"http{'s' if settings.tls_cert else ''}://{address_of(settings.host, http_port)}"


def listen(host: str, port: int, flag: str) -> socket.socket:
    """Without SO_REUSEPORT, so it fails if any server has the port, even one that would share it."""
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        remedy = "Stop the server that is there, or choose" if error.errno == errno.EADDRINUSE else "Choose"
        raise InvalidInputError(
            f"Cannot listen on {address_of(host, port)}: {reason}. {remedy} another address with {flag} or --host."
        ) from None


@contextmanager
def reserve_for_workers(host: str, port: int) -> Iterator[int]:
    """Holds a port that workers can each listen on. It does not listen itself, so it is given no connections."""
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        held.bind((host, port))
        yield held.getsockname()[1]

"""Where a command's requests go: to the service layer in this process, or to a server."""

import logging
import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from google.protobuf.message import Message

from usefor import InvalidInputError
from usefor_proto.methods import methods
from usefor_server.access import COMMAND_LINE
from usefor_server.application import Application
from usefor_server.settings import Settings

if TYPE_CHECKING:
    from usefor_client import Client


@dataclass
class Backend:
    data_dir: Path | None = None
    config: Path | None = None
    server: str | None = None
    token: str | None = None
    tls: bool | None = None
    ca_cert: Path | None = None
    client_cert: Path | None = None
    client_key: Path | None = None

    @classmethod
    def from_environment(cls) -> "Backend":
        return cls(server=os.environ.get("USEFOR_SERVER"), token=os.environ.get("USEFOR_TOKEN"))

    def call(self, method: str, request: Message | Iterable[Message]) -> Any:
        """Gives an iterator for an RPC that answers with a stream."""
        if not self.server:
            return self.app.call(method, request, COMMAND_LINE)
        send = self._client.stream if methods()[method].gives_stream else self._client.call
        return send(method, request)

    def settings(self, **flags: object) -> Settings:
        return Settings.load(self.config, **{"data_dir": self.data_dir, **flags})

    @cached_property
    def app(self) -> Application:
        if self.server:
            raise InvalidInputError("This command works on the data folder itself. Run it without --server.")
        return Application(self.settings())

    @cached_property
    def _client(self) -> "Client":
        from usefor_client import Client

        # An error in reading an upload reaches us through the client; gRPC would print its traceback too.
        logging.getLogger("grpc._channel").disabled = True
        return Client(
            str(self.server),
            token=self.token,
            timeout=None,
            retries=2,
            tls=bool(self.tls),
            ca_cert=self.ca_cert,
            client_cert=self.client_cert,
            client_key=self.client_key,
        )

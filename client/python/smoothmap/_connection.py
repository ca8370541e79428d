import os
import threading
from dataclasses import dataclass, field
from typing import Any

import grpc

from ._errors import InputError, UnavailableError
from ._files import PathLike, read_file
from ._local_server import LocalServer
from .v1 import service_pb2_grpc

_CHANNEL_OPTIONS = [
    ("grpc.keepalive_time_ms", 30_000), ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0), ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 2_000)]


@dataclass(frozen=True)
class Settings:
    address: str | None
    token: str | None = field(repr=False)
    tls: bool
    pem_paths: tuple[PathLike | None, ...]  # the authority, the client's key and its certificate


def _pem(path: PathLike | None, variable: str) -> bytes | None:
    if path is None and not (path := os.environ.get(variable)):
        return None
    # An empty file must not pass for a wish to do without TLS.
    if b"-----BEGIN" not in (text := read_file(path)):
        raise InputError(f"{path}: it is not a PEM file")
    return text


class Link:
    """A channel to the server that the settings or the environment name, or else to a new one."""

    def __init__(self, settings: Settings) -> None:
        self.server, self.tls = None, False
        address = settings.address or os.environ.get("SMOOTHMAP_SERVER")
        if not address:
            self.server = LocalServer()
            self.address, token = self.server.address, self.server.token
            self.channel = grpc.insecure_channel(self.address, [("grpc.enable_http_proxy", 0)])
        else:
            self.address = address
            token = settings.token or os.environ.get("SMOOTHMAP_TOKEN") or ""
            if not all(" " < letter <= "~" for letter in token):
                raise InputError("the token must be printable ASCII without blanks")
            self.channel = self._channel_to(address, settings)
        self.metadata = [("authorization", f"Bearer {token}")] if token else []
        make_stub: Any = service_pb2_grpc.CorrespondenceServiceStub
        self.stub = make_stub(self.channel)

    def _channel_to(self, address: str, settings: Settings) -> grpc.Channel:
        variables = "SMOOTHMAP_TLS_CA", "SMOOTHMAP_CLIENT_KEY", "SMOOTHMAP_CLIENT_CERT"
        authority, key, certificate = map(_pem, settings.pem_paths, variables)
        if (key is None) != (certificate is None):
            raise InputError("tls_cert and tls_key must be given together")
        self.tls = bool(settings.tls or authority or key)
        if not self.tls:
            return grpc.insecure_channel(address, _CHANNEL_OPTIONS)
        credentials = grpc.ssl_channel_credentials(authority, key, certificate)
        return grpc.secure_channel(address, credentials, _CHANNEL_OPTIONS)

    def close(self) -> None:
        self.channel.close()
        if self.server is not None:
            self.server.stop()


class Connection:
    """Makes a link on first use, and another after a fork or the death of its own server."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.closings = 0  # a call that began before one must not outlast it
        self._lock = threading.Lock()
        self._links: dict[int, Link] = {}  # by process

    def check_open(self, closings: int) -> None:
        if closings != self.closings:
            raise UnavailableError("the client was closed during the call") from None

    def link(self, closings: int) -> Link:
        with self._lock:
            self.check_open(closings)
            link = self._links.get(os.getpid())
            if link is None or (link.server is not None and not link.server.is_running()):
                link = self._links[os.getpid()] = Link(self.settings)
            return link

    def close(self) -> None:
        with self._lock:
            self.closings += 1
            if link := self._links.pop(os.getpid(), None):
                link.close()

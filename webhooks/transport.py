"""One POST to a public address. It follows no redirect and uses no proxy."""

import socket
import ssl
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.encoding import iri_to_uri

TIMEOUT_SECONDS = 10

# IPv6 ranges that carry an IPv4 address, which a gateway would then connect to.
_TRANSLATED = [ip_network(each) for each in ("64:ff9b::/32", "2002::/16", "2001::/32")]
_GLOBAL_UNICAST = ip_network("2000::/3")


class PrivateAddress(Exception):
    pass


def is_allowed(text: str) -> bool:
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        is_public = address in _GLOBAL_UNICAST and not any(address in each for each in _TRANSLATED)
    else:
        is_public = not address.is_multicast
    return settings.WEBHOOKS_ALLOW_PRIVATE or (is_public and address.is_global)


def resolve(host: str, port: int) -> list[Any]:
    return socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)


def post(url: str, body: bytes, headers: Mapping[str, str]) -> int:
    """The answer's status. Raises PrivateAddress, TimeoutError, or any network or HTTP error."""
    parts = urlsplit(url)
    is_tls = parts.scheme == "https"
    host = (parts.hostname or "").encode("idna").decode()
    port = parts.port or (443 if is_tls else 80)
    target = iri_to_uri((parts.path or "/") + (f"?{parts.query}" if parts.query else ""))

    with closing(HTTPConnection(host, port)) as connection, _connect(host, port) as stream:
        connection.default_port = 443 if is_tls else 80
        with _deadline(stream):
            connection.sock = _secured(stream, host) if is_tls else stream
            connection.request("POST", target, body, dict(headers))
            with connection.getresponse() as response:
                return response.status


def _connect(host: str, port: int) -> socket.socket:
    """The name is looked up once, so the address that is checked is the one connected to."""
    found = resolve(host, port)
    if refused := [address[0] for *_kind, address in found if not is_allowed(address[0])]:
        raise PrivateAddress(refused[0])

    failure: OSError = socket.gaierror(f"{host} has no address")
    for family, kind, protocol, _name, address in found[:3]:
        stream = socket.socket(family, kind, protocol)
        stream.settimeout(TIMEOUT_SECONDS)
        try:
            stream.connect(address)
        except OSError as error:
            stream.close()
            failure = error
        else:
            return stream
    raise failure


def _secured(stream: socket.socket, host: str) -> ssl.SSLSocket:
    return ssl.create_default_context().wrap_socket(stream, server_hostname=host)


@contextmanager
def _deadline(stream: socket.socket) -> Iterator[None]:
    """A socket's own timeout is for each read, so it never stops a server that drips its answer."""
    is_late = threading.Event()

    def cut(handle: socket.socket) -> None:
        is_late.set()
        with suppress(OSError):
            handle.shutdown(socket.SHUT_RDWR)

    with stream.dup() as handle:
        timer = threading.Timer(TIMEOUT_SECONDS, cut, [handle])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            if is_late.is_set():
                raise TimeoutError

"""Where `serve` listens. The settings depend on it, so it is read before they are loaded."""

import fcntl
import socket
import struct
import sys
from argparse import ArgumentError, ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, MutableMapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8000

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_SIOCGIFADDR = 0x8915 if sys.platform == "linux" else 0xC0206921


@dataclass(frozen=True, slots=True)
class Address:
    host: str = DEFAULT_HOST
    port: int = DEFAULT_PORT

    @staticmethod
    def add_arguments(parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host",
            type=_host,
            default=DEFAULT_HOST,
            help="The address to listen on; 0.0.0.0 for all. Default: %(default)s.",
        )
        parser.add_argument(
            "--port", type=_port, default=DEFAULT_PORT, help="Default: %(default)s."
        )

    @classmethod
    def from_arguments(cls, arguments: Sequence[str]) -> "Address":
        parser = ArgumentParser(add_help=False, exit_on_error=False)
        cls.add_arguments(parser)
        try:
            options, _others = parser.parse_known_args(arguments)
        except ArgumentError:
            return cls()  # The command reports it, with its usage.
        return cls(options.host, options.port)

    def __str__(self) -> str:
        return f"{_in_url(self.host)}:{self.port}"

    @property
    def is_every_interface(self) -> bool:
        return self.host in _LOOPBACK_OF

    @property
    def url(self) -> str:
        """One that works on this machine."""
        return f"http://{_in_url(_LOOPBACK_OF.get(self.host, self.host))}:{self.port}"

    def complete(self, environment: MutableMapping[str, str]) -> None:
        """Make links point here unless they are told otherwise, and answer to this address."""
        environment["COUNTERFOIL_BASE_URL"] = environment.get("COUNTERFOIL_BASE_URL") or self.url

        # Never "*": a password-reset link is built from the host that its request names.
        hosts = [environment.get("COUNTERFOIL_ALLOWED_HOSTS"), _in_url(self.host)]
        if self.is_every_interface:
            name = socket.gethostname()
            hosts += [name, f"{name}.local", *interface_addresses()]
        environment["COUNTERFOIL_ALLOWED_HOSTS"] = ",".join(filter(None, hosts))

    def listen(self) -> socket.socket:
        is_ipv6 = ":" in self.host
        listener = socket.create_server(
            (self.host, self.port),
            family=socket.AF_INET6 if is_ipv6 else socket.AF_INET,
            backlog=socket.SOMAXCONN,
            dualstack_ipv6=self.host == "::" and socket.has_dualstack_ipv6(),
        )
        # gunicorn sets this too late for whoever connects during the start. Each answer on such
        # a connection would then wait 40 ms between its headers and its body.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener


def interface_addresses() -> Iterator[str]:
    """This machine's IPv4 addresses. Looking its name up often gives only loopback."""
    with socket.socket() as handle:
        for _index, name in socket.if_nameindex():
            with suppress(OSError):  # The interface has no address.
                reply = fcntl.ioctl(handle, _SIOCGIFADDR, struct.pack("256s", name.encode()))
                yield socket.inet_ntoa(reply[20:24])


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _host(text: str) -> str:
    host = text.removeprefix("[").removesuffix("]")
    with suppress(OSError, ValueError):
        return socket.inet_ntop(socket.AF_INET6, socket.inet_pton(socket.AF_INET6, host))

    if not (host.isascii() and host.replace(".", "").replace("-", "").isalnum()):
        raise ArgumentTypeError("give a name or an IP address, without a port")
    return host


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 2**16):
        raise ArgumentTypeError("give a number from 1 to 65535")
    return int(text)

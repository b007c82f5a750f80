import logging
import socket

import pytest

from tests.support.samples import Samples


@pytest.fixture
def no_network(smtp, monkeypatch):
    """A try to reach anything but the test's own mail server is stopped, and fails the test."""
    own, tries = ("127.0.0.1", smtp.port), []

    def guard(owner, name, address_in):
        real = getattr(owner, name)

        def guarded(*arguments, **options):
            if address_in(arguments) != own:
                tries.append(arguments)
                raise OSError("This test has no network.")
            return real(*arguments, **options)

        monkeypatch.setattr(owner, name, guarded)

    for name in ("connect", "connect_ex", "sendto"):
        guard(socket.socket, name, lambda arguments: arguments[-1])
    for name in ("getaddrinfo", "gethostbyname"):
        guard(socket, name, lambda arguments: arguments[:2])
    # Mail would otherwise look up this machine's name.
    monkeypatch.setattr(socket, "getfqdn", lambda name="": "localhost")

    yield
    assert tries == []


@pytest.fixture
def samples(no_network, books, smtp, settings, caplog):
    # Thousands of refusals would bury a fault's traceback.
    caplog.set_level(logging.ERROR, "foundation.logs.requests")
    caplog.set_level(logging.ERROR, "django.request")
    settings.API_RATE = "10000000/min"
    samples = Samples(books, smtp)
    mails = len(smtp.received)

    yield samples
    assert len(smtp.received) == mails

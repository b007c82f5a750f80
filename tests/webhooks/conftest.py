"""A receiver of our own on loopback. No name is ever looked up: the resolver is a stub."""

import json
import socket
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from webhooks import transport
from webhooks.models import Endpoint
from webhooks.services import save_endpoint


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server = self.server
        server.requests.append(
            (dict(self.headers), self.rfile.read(int(self.headers["Content-Length"])))
        )
        if server.drips:
            with suppress(OSError):
                for byte in b"HTTP/1.1 200 OK\r\nX: " + b"y" * 100:
                    self.wfile.write(bytes([byte]))
                    time.sleep(0.05)
            return

        self.send_response(server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *args):
        pass


class Receiver(ThreadingHTTPServer):
    status, drips = 204, False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.requests, self.lookups = [], []
        self.url = f"http://receiver.example:{self.server_port}/hook"

    @property
    def events(self):
        return [json.loads(body) for _headers, body in self.requests]

    def resolve(self, host, port):
        self.lookups.append(host)
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", self.server_address)]


@pytest.fixture(autouse=True)
def receiver(settings, monkeypatch):
    settings.WEBHOOKS_ALLOW_PRIVATE = True
    with Receiver() as server:
        monkeypatch.setattr(transport, "resolve", server.resolve)
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


@pytest.fixture
def subscribe(office, receiver):
    def add(*events, **fields):
        fields = {"company": office.company, "name": "Books", "url": receiver.url, **fields}
        return save_endpoint(Endpoint(events=list(events), **fields), actor=office.admin)

    return add

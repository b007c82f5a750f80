"""JSON over one kept-alive connection, with as little work of its own as can be."""

import json
import time
from http.client import HTTPConnection
from typing import Any

from benchmarks.comparison.work import WrongAnswer

# Sooner than the servers close an idle connection.
IDLE_SECONDS = 4


class Client:
    def __init__(self, port: int, authorization: str = "") -> None:
        self.connection = HTTPConnection("127.0.0.1", port, timeout=600)
        self.authorization = authorization
        self.last_used = time.monotonic()

    def get(self, path: str) -> Any:
        return json.loads(self.download(path))

    def download(self, path: str) -> bytes:
        return self._call("GET", path, None)

    def post(self, path: str, data: Any) -> Any:
        return json.loads(self._call("POST", path, json.dumps(data).encode()))

    def _call(self, method: str, path: str, body: bytes | None) -> bytes:
        if time.monotonic() - self.last_used > IDLE_SECONDS:
            self.connection.close()

        headers = {"Content-Type": "application/json"}
        if self.authorization:
            headers["Authorization"] = self.authorization
        self.connection.request(method, path, body, headers)
        response = self.connection.getresponse()
        content = response.read()
        self.last_used = time.monotonic()

        if response.status >= 300:
            raise WrongAnswer(f"{method} {path} answered {response.status}: {content[:500]!r}")
        return content

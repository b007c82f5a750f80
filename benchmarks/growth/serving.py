"""`counterfoil serve` on loopback, and a signed-in client of it."""

import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import requests

from benchmarks.growth.cases import Script
from benchmarks.growth.installations import ROOT, Installation

_PATIENCE_IN_SECONDS = 600


@dataclass(frozen=True, slots=True)
class Server:
    pid: int
    url: str
    script: Script
    session: requests.Session

    def ask(self, method: str, path: str, **options: Any) -> requests.Response:
        credentials = {"Cookie": self.script.cookie}
        if path.startswith("/api/"):
            credentials = {"Authorization": f"Api-Key {self.script.api_key}"}

        response = self.session.request(
            method,
            self.url + path,
            headers=credentials,
            allow_redirects=False,
            timeout=_PATIENCE_IN_SECONDS,
            **options,
        )
        if response.status_code >= 300:
            sys.exit(f"{method} {path} answered {response.status_code}: {response.text[:500]}")
        return response

    def peak_megabytes(self) -> int:
        """The most that any web process has had resident. Linux only."""
        workers = Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()
        reports = "".join(Path(f"/proc/{pid}/status").read_text() for pid in workers)
        return max(map(int, re.findall(r"VmHWM:\s*(\d+) kB", reports))) // 1024


@contextmanager
def serving(installation: Installation, script: Script) -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    command = [sys.executable, "manage.py", "serve", "--host=127.0.0.1", f"--port={port}"]
    with (
        subprocess.Popen(
            command, env=installation.environment, cwd=ROOT, stdout=subprocess.DEVNULL
        ) as process,
        requests.Session() as session,
    ):
        session.trust_env = False
        try:
            server = Server(process.pid, f"http://127.0.0.1:{port}", script, session)
            _wait_for(server, process)
            yield server
        finally:
            session.close()
            process.terminate()


def _wait_for(server: Server, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + _PATIENCE_IN_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            server.ask("GET", "/livez")
            return
        time.sleep(0.2)
    sys.exit("The server did not start.")

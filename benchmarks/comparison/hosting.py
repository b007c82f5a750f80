"""Databases and servers that last as long as a `with` block."""

import os
import socket
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg

WORKERS = 2
START_SECONDS = 180


@dataclass(frozen=True, slots=True)
class Server:
    pid: int
    port: int

    def worker_megabytes(self) -> int:
        """The resident memory of its largest worker, shared pages included."""
        children = Path(f"/proc/{self.pid}/task/{self.pid}/children").read_text().split()
        pages = max(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in children)
        return pages * os.sysconf("SC_PAGE_SIZE") // 10**6


@contextmanager
def scratch_database(postgres_url: str) -> Iterator[str]:
    """The URL of a new database on that server."""
    name = f"benchmark_{uuid4().hex[:12]}"
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield urlsplit(postgres_url)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def serving(command: Sequence[str], environment: Mapping[str, str]) -> Iterator[Server]:
    """Run `command`, with a free port on loopback in place of "{port}"."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    arguments = [each.replace("{port}", str(port)) for each in command]
    with subprocess.Popen(arguments, env=environment, stdout=subprocess.DEVNULL) as process:
        try:
            _wait_for(process, port)
            yield Server(process.pid, port)
        finally:
            process.terminate()


def gunicorn(python: str, application: str) -> list[str]:
    """With the workers and threads that `counterfoil serve` has."""
    options = [f"--workers={WORKERS}", "--threads=4", "--timeout=600", "--keep-alive=5"]
    options += ["--preload", "--no-control-socket", "--log-level=warning"]
    return [python, "-m", "gunicorn", "--bind=127.0.0.1:{port}", *options, application]


def run(command: Sequence[str], environment: Mapping[str, str] | None = None) -> str:
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout.strip()


def _wait_for(process: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise SystemExit(f"{process.args!r} did not start.")

"""The product as people run it: real processes, each installation in a directory of its own.

    def test_something(site, redis_url):
        site.environment["REDIS_URL"] = redis_url
        site.set_up()
        server = site.serve()
        assert server.get("/healthz").status == 200

The fixtures are `site`, `redis_url` and `postgres_url`.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest

from benchmarks.faults.loopback import plain_environment
from tests.support import needs
from tests.support.databases import CHECKOUT, DATABASE_FILE
from tests.support.smtp import free_port
from tests.support.tiers import only_when_slow

ADMIN = "admin@example.com"
# For the admin, and for every user that `add_user` makes.
PASSWORD = "a long test password"
# Only a failing test waits this long.
PATIENCE_SECONDS = 180


def wait_until(condition, what):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value


class Process:
    """A program in the background, in a process group of its own as under a terminal."""

    def __init__(self, command, **options):
        only_when_slow("a server or a worker")
        descriptor, name = tempfile.mkstemp(prefix="counterfoil-output-")
        self._log = Path(name)
        self.popen = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=descriptor,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            **options,
        )
        os.close(descriptor)

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    @property
    def family(self):
        """The ids of its processes that are still running, whoever their parent now is."""
        table = subprocess.check_output([needs.program("ps"), "-Ao", "pid=,pgid=,stat="], text=True)
        rows = (row.split() for row in table.splitlines())
        return [
            int(pid)
            for pid, group, state in rows
            if group == str(self.popen.pid) and state[0] != "Z"
        ]

    def wait_for(self, text):
        def has_said_it():
            has_ended = self.popen.poll() is not None
            assert text in self.output or not has_ended, f"It ended early:\n{self.output}"
            return text in self.output

        wait_until(has_said_it, repr(text))
        return self

    def signal_all(self, number):
        """What a terminal does on Ctrl-C, or when it is closed."""
        os.killpg(self.popen.pid, number)

    def wait(self):
        return self.popen.wait(PATIENCE_SECONDS)

    def stop(self):
        """Ask it to end, as a service manager would, and give its exit status."""
        self.popen.terminate()
        return self.wait()

    def discard(self):
        with suppress(ProcessLookupError, PermissionError):
            self.signal_all(signal.SIGKILL)
        self.popen.wait()
        # pytest shows this when the test has failed.
        sys.stdout.write(f"--- {' '.join(map(str, self.popen.args))}\n{self.output}")
        self._log.unlink()


@dataclass
class Answer:
    status: int
    headers: Message
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.body)


class Server(Process):
    def __init__(self, command, port, **options):
        super().__init__([*command, "--port", str(port)], **options)
        self.port = port
        self.url = f"http://127.0.0.1:{port}"

    def ready(self):
        return self.wait_for("Press Ctrl-C to stop.")

    @property
    def setup_link(self):
        match = re.search(r"http\S+/setup/\S+", self.output)
        return match and match[0]

    def get(self, path, **headers):
        return self.request("GET", path, headers=headers)

    def request(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        try:
            connection.request(method, path.removeprefix(self.url), body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def api(self, key, method, path, data=None):
        """The JSON that a call under /api/v1/ answers. The call must succeed."""
        headers = {"Authorization": f"Api-Key {key}", "Content-Type": "application/json"}
        body = None if method == "GET" else json.dumps(data or {})
        answer = self.request(method, f"/api/v1/{path}", body, headers)
        assert answer.status < 300, answer.text
        return answer.json


class Site:
    """One installation. Change `environment` before starting what should see the change."""

    def __init__(self, folder, program=(sys.executable, CHECKOUT / "manage.py"), ready_made=None):
        self.program = list(program)
        self._ready_made = ready_made
        self.data_dir = folder / "data"
        self.working_dir = folder / "work"
        self.working_dir.mkdir(parents=True)
        self.environment = {
            **plain_environment(),
            "COUNTERFOIL_DATA_DIR": str(self.data_dir),
            "COUNTERFOIL_ADMIN_PASSWORD": PASSWORD,
            "COUNTERFOIL_USER_PASSWORD": PASSWORD,
        }
        self._started = []

    def attempt(self, *arguments, **variables):
        """Run a command to its end, however that is."""
        return subprocess.run(
            [*self.program, *map(str, arguments)],
            env={**self.environment, **variables},
            cwd=self.working_dir,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )

    def run(self, *arguments, **variables):
        """The standard output of a command that must succeed."""
        result = self.attempt(*arguments, **variables)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def refusal(self, *arguments, **variables):
        """The message of a command that must fail, and without a traceback."""
        result = self.attempt(*arguments, **variables)
        assert result.returncode > 0, result.stdout
        assert "Traceback" not in result.stderr, result.stderr
        return result.stderr

    def take_tables(self, migrated_database):
        """As after `counterfoil migrate`, for a test that is not about the first run."""
        self.data_dir.mkdir(mode=0o700)
        (self.data_dir / DATABASE_FILE).write_bytes(migrated_database)

    def set_up(self, *options):
        is_usual = not (options or "DATABASE_URL" in self.environment or self.data_dir.exists())
        if is_usual and self._ready_made:
            # This takes longer than most tests do. Those of the first run do it themselves.
            data_dir, said = self._ready_made()
            shutil.copytree(data_dir, self.data_dir)
            return said

        company = ["--company", "Example Ltd", "--currency", "USD", "--country", "US"]
        return self.run("setup", *company, "--admin-email", ADMIN, *options)

    def api_key(self, email=ADMIN):
        return self.run("add_api_key", email).strip()

    def shell(self, code):
        return self.run("shell", "--no-imports", "-c", code).strip()

    def serve(self, *options, wait=True):
        command = [*self.program, "serve", *options]
        server = Server(command, free_port(), env=self.environment, cwd=self.working_dir)
        self._started.append(server)
        return server.ready() if wait else server

    def worker(self):
        worker = Process([*self.program, "worker"], env=self.environment, cwd=self.working_dir)
        self._started.append(worker)
        return worker.wait_for("The worker is ready.")

    def close(self):
        while self._started:
            self._started.pop().discard()


@pytest.fixture(scope="session")
def set_up_once(migrated_database, tmp_path_factory):
    """A data directory just after `counterfoil setup`, and what the command said."""
    site = Site(tmp_path_factory.mktemp("set-up"))
    site.take_tables(migrated_database)
    return site.data_dir, site.set_up()


@pytest.fixture
def site(tmp_path, request):
    """On SQLite, whatever the suite runs on, unless the test sets DATABASE_URL."""
    site = Site(tmp_path, ready_made=partial(request.getfixturevalue, "set_up_once"))
    yield site
    site.close()


@pytest.fixture
def redis_url(tmp_path):
    """A Redis server of the test's own."""
    port = free_port()
    options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", str(tmp_path)]
    server = Process([needs.program("redis-server", "valkey-server"), *options])
    try:
        server.wait_for("Ready to accept connections")
        yield f"redis://127.0.0.1:{port}/0"
    finally:
        server.discard()


@pytest.fixture
def postgres_url():
    """An empty database, on the server that DATABASE_URL or TEST_POSTGRES_URL names."""
    only_when_slow("PostgreSQL")
    urls = (os.environ.get(name, "") for name in ("DATABASE_URL", "TEST_POSTGRES_URL"))
    server_url = next((url for url in urls if url.startswith("postgres")), None)
    if server_url is None:
        needs.absent("Neither DATABASE_URL nor TEST_POSTGRES_URL names a PostgreSQL server.")

    name = f"counterfoil_scratch_{uuid4().hex}"
    url = urlsplit(server_url)
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        yield f"{url.scheme}://{url.netloc}/{name}?{url.query}".rstrip("?")
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")

"""The two set-ups."""

import secrets
import sys
from contextlib import ExitStack
from pathlib import Path

from benchmarks.faults.evidence import JOBS_AT_ONCE
from benchmarks.faults.loopback import HOST, plain_environment, reserved_port
from benchmarks.faults.mail_server import MailServer
from benchmarks.faults.programs import Program, Stalled
from benchmarks.faults.servers import PostgresServer, RedisServer
from benchmarks.faults.stores import Bucket, Disk

COUNTERFOIL = [sys.executable, Path(__file__).resolve().parents[2] / "manage.py"]
BUYER, APPROVER = "buyer@example.com", "approver@example.com"


class Installation:
    store: Disk | Bucket
    database_url: str

    def __init__(self, folder: Path, mail: MailServer, cleanup: ExitStack, *, lease: int) -> None:
        self.mail = mail
        self.lease = lease
        self.urls: list[str] = []
        self.web_servers: list[Program] = []
        # Whatever sends mail, by name.
        self.senders: dict[str, Program] = {}

        self._folder = folder
        self._cleanup = cleanup
        self._environment = {
            "COUNTERFOIL_BASE_URL": f"http://{HOST}",
            "COUNTERFOIL_JOB_LEASE_SECONDS": str(lease),
            "COUNTERFOIL_API_RATE": "10000/sec",
        }
        self._assemble()

    @property
    def programs(self) -> list[Program]:
        return list(dict.fromkeys([*self.web_servers, *self.senders.values()]))

    def start(self) -> dict[str, str]:
        """Gives each user's API key."""
        company = ["--company=Example", "--currency=USD", "--country=US"]
        self._output_of("setup", *company, f"--admin-email={BUYER}")

        for program in self.programs:
            self._cleanup.callback(program.discard)
            program.launch()

        self._output_of("add_user", APPROVER, "--role=approver")
        keys = {user: self._output_of("add_api_key", user) for user in (BUYER, APPROVER)}
        for program in self.programs:
            program.wait_until_ready()
        return keys

    def run(self, *arguments: str) -> tuple[int, str]:
        return self._counterfoil("commands", *arguments).run()

    def _assemble(self) -> None:
        raise NotImplementedError

    def _data_dir(self, name: str) -> Path:
        raise NotImplementedError

    def _add_web_server(self, name: str) -> Program:
        port = reserved_port(self._cleanup)
        options = [f"--host={HOST}", f"--port={port}", f"--workers={JOBS_AT_ONCE}"]
        server = self._counterfoil(name, "serve", *options, ready="Press Ctrl-C to stop.")

        self.urls.append(f"http://{HOST}:{port}/api/v1/")
        self.web_servers.append(server)
        return server

    def _counterfoil(self, name: str, *arguments: str, ready: str = "") -> Program:
        environment = {
            **plain_environment(),
            **self._environment,
            "COUNTERFOIL_DATA_DIR": str(self._data_dir(name)),
            "EMAIL_URL": self.mail.url_for(name),
        }
        command = [*COUNTERFOIL, *arguments]
        return Program(name, command, folder=self._folder, ready=ready, environment=environment)

    def _output_of(self, *arguments: str) -> str:
        status, output = self.run(*arguments)
        if status:
            raise Stalled(f"counterfoil {arguments[0]} failed:\n{output}")
        return output


class OneMachine(Installation):
    """SQLite, the embedded worker and local files."""

    def _assemble(self) -> None:
        data_dir = self._data_dir("web")
        self.store = Disk(data_dir)
        self.database_url = f"file:{data_dir / 'counterfoil.sqlite3'}?mode=ro"
        self.senders["web"] = self._add_web_server("web")

    def _data_dir(self, name: str) -> Path:
        return self._folder / "data"


class Scaled(Installation):
    """Two web servers and two Celery workers, with no directory in common."""

    def _assemble(self) -> None:
        self.postgres = PostgresServer(self._folder, self._cleanup)
        self.redis = RedisServer(self._folder, self._cleanup)
        self.postgres.start()
        self.redis.start()
        self.store = Bucket(self._folder, self._cleanup)

        self.database_url = self.postgres.url
        self._environment |= {
            **self.store.environment,
            "DATABASE_URL": self.postgres.url,
            "REDIS_URL": self.redis.url,
            "COUNTERFOIL_SECRET_KEY": secrets.token_hex(32),
            "COUNTERFOIL_AUDIT_KEY": secrets.token_hex(32),
        }

        for number in (1, 2):
            self._add_web_server(f"web-{number}")
            name = f"worker-{number}"
            self.senders[name] = self._counterfoil(
                name, "worker", f"--concurrency={JOBS_AT_ONCE}", ready="The worker is ready."
            )

    def _data_dir(self, name: str) -> Path:
        return self._folder / f"data-{name}"


SET_UPS: dict[str, type[Installation]] = {"one-machine": OneMachine, "scaled": Scaled}

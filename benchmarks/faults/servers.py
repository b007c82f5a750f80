"""PostgreSQL and Redis servers of the run's own."""

import os
import shutil
import signal
from contextlib import ExitStack
from pathlib import Path

from redis import Redis

from benchmarks.faults.loopback import HOST, reserved_port
from benchmarks.faults.programs import Program, Stalled


class PostgresServer(Program):
    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        programs, data, port = _postgres_programs(), folder / "postgres", reserved_port(cleanup)
        self.url = f"postgres://postgres@{HOST}:{port}/postgres"

        # PostgreSQL refuses to run as root.
        user = "postgres" if os.geteuid() == 0 else None
        data.mkdir()
        if user:
            folder.chmod(0o711)
            shutil.chown(data, user)

        options = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8"]
        initdb = [programs / "initdb", "-D", data, "--no-sync", *options]
        status, output = Program("initdb", initdb, folder=folder, user=user).run()
        if status:
            raise Stalled(output)

        super().__init__(
            "postgres",
            [programs / "postgres", "-D", data, "-h", HOST, "-p", port, "-k", ""],
            folder=folder,
            ready="ready to accept connections",
            user=user,
            # Its children leave the process group. On this signal it ends them at once.
            last_signal=signal.SIGQUIT,
        )
        cleanup.callback(self.discard)


class RedisServer(Program):
    """It saves nothing, so it comes back empty."""

    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        port = reserved_port(cleanup)
        self.url = f"redis://{HOST}:{port}/0"

        command = ["redis-server", "--bind", HOST, "--port", port, "--save", ""]
        super().__init__("redis", command, folder=folder, ready="Ready to accept connections")
        cleanup.callback(self.discard)

    def flush(self) -> None:
        with Redis.from_url(self.url) as client:
            client.flushall()


def _postgres_programs() -> Path:
    if on_path := shutil.which("initdb"):
        return Path(on_path).resolve().parent
    if debian := list(Path("/usr/lib/postgresql").glob("*/bin/initdb")):
        return max(debian, key=lambda path: float(path.parts[-3])).parent
    raise Stalled("PostgreSQL's initdb was not found. Install the server, or put it on PATH.")

"""One database and data directory for each size."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True, slots=True)
class Installation:
    orders: int
    folder: Path
    # The address of any database on a PostgreSQL server. Without it, SQLite is used.
    server: str

    @property
    def name(self) -> str:
        return f"counterfoil_growth_{self.orders}"

    @property
    def data_dir(self) -> Path:
        return self.folder / ("postgresql" if self.server else "sqlite") / str(self.orders)

    @property
    def environment(self) -> dict[str, str]:
        """Nothing of the caller's own installation gets in: no mail server, Redis or bucket."""
        database = self.server and urlsplit(self.server)._replace(path=f"/{self.name}").geturl()
        return {
            **{key: value for key, value in os.environ.items() if key.startswith(("PG", "PATH"))},
            "PYTHONPATH": str(ROOT),
            "DJANGO_SETTINGS_MODULE": "counterfoil.settings",
            "COUNTERFOIL_DATA_DIR": str(self.data_dir),
            "DATABASE_URL": database,
        }

    def prepare(self, smaller: "Installation | None") -> None:
        """Start from what was kept, or else from a copy of the smaller one. Migrate, and fill."""
        if not self.data_dir.exists():
            if self.server:
                template = f" TEMPLATE {smaller.name}" if smaller else ""
                self._tell_server(f"CREATE DATABASE {self.name}{template}")
            if smaller:
                shutil.copytree(smaller.data_dir, self.data_dir)
            self.data_dir.mkdir(parents=True, exist_ok=True)

        self.run("benchmarks.growth.data", str(self.orders))

    def run(self, module: str, *arguments: str) -> bytes:
        command = [sys.executable, "-m", module, *arguments]
        return subprocess.check_output(command, env=self.environment, cwd=ROOT)

    def remove(self) -> None:
        # Without the directory, a database of this name is not this run's.
        if self.server and self.data_dir.exists():
            self._tell_server(f"DROP DATABASE IF EXISTS {self.name} WITH (FORCE)")

    def _tell_server(self, statement: str) -> None:
        import psycopg  # An extra, which SQLite does without.

        with psycopg.connect(self.server, autocommit=True) as connection:
            connection.execute(statement.encode())

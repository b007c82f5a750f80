"""What a release's demo company is kept as."""

import json
import shutil
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import psycopg

ARCHIVE = "demo-company.tar.xz"

# What the archive holds.
DATA_DIR = "data"
SQLITE = "counterfoil.sqlite3"
POSTGRESQL = "postgresql.sql"
BACKUP = "backup.zip"
ANSWERS = "answers.json"
LEFT_OPEN = "left-open.json"


@dataclass(frozen=True, kw_only=True)
class LeftOpen:
    """The unfinished work, and what people and programs hold outside the database.

    A field that is added later needs a default, because earlier releases were stored without it.
    """

    moment: str

    api_key: str
    buyer_email: str
    buyer_key: str
    exsited_refresh_token: str
    repeatable_request: dict[str, Any]
    repeatable_order: str

    email: str
    password: str
    authenticator_secret: str
    invitation_link: str
    supplier_link: str
    linked_order: str

    waiting_order: str
    amended_order: str
    amended_total: str
    held_invoice: str
    unsent_order: str
    unsent_number: str
    unsent_to: str
    waiting_import: str

    @property
    def now(self) -> datetime:
        return datetime.fromisoformat(self.moment)

    @classmethod
    def read(cls, stored: Path) -> Self:
        return cls(**json.loads((stored / LEFT_OPEN).read_text()))

    def write(self, stored: Path) -> None:
        (stored / LEFT_OPEN).write_text(json.dumps(asdict(self), indent=1))


def install(stored: Path, data_dir: Path, database_url: str | None) -> None:
    """Lay out the installation as the release left it, without any of the product's code."""
    shutil.copytree(stored / DATA_DIR, data_dir)
    if database_url:
        (data_dir / SQLITE).unlink()
        with psycopg.connect(database_url) as database:
            database.execute((stored / POSTGRESQL).read_bytes())

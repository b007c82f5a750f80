"""The tests' SQLite databases are copies of one that is migrated once, and kept between runs."""

import fcntl
import hashlib
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from benchmarks.faults.loopback import plain_environment

CHECKOUT = Path(__file__).resolve().parents[2]
DATABASE_FILE = "counterfoil.sqlite3"

_IMPORTED = re.compile(r"^\s*(?:from|import) ([\w.]+)", re.MULTILINE)


def schema_digest(checkout=CHECKOUT):
    """Changes with any migration, any module of ours that one imports, and Django's own."""
    patterns = ("[!.]*/migrations/*.py", "foundation/*/migrations/*.py")
    migrations = {path for pattern in patterns for path in checkout.glob(pattern)}
    modules = {name for path in migrations for name in _IMPORTED.findall(path.read_text())}
    imported = {checkout / f"{name.replace('.', '/')}.py" for name in modules}

    digest = hashlib.sha256()
    for path in sorted({*migrations, *imported, checkout / "counterfoil/settings.py"}):
        if path.exists():
            digest.update(bytes(path.relative_to(checkout)) + path.read_bytes())
    digest.update(f"{version('django')} {version('django-allauth')}".encode())
    return digest.hexdigest()[:16]


def _migrate(target):
    with TemporaryDirectory(dir=target.parent) as folder:
        subprocess.run(
            [sys.executable, CHECKOUT / "manage.py", "migrate", "--verbosity", "0"],
            env={**plain_environment(), "COUNTERFOIL_DATA_DIR": folder},
            check=True,
        )
        with closing(sqlite3.connect(Path(folder, DATABASE_FILE))) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        Path(folder, DATABASE_FILE).rename(target)


@pytest.fixture(scope="session")
def migrated_database(pytestconfig, tmp_path_factory):
    """An empty database's bytes. `--cache-clear` makes it anew."""
    cache = getattr(pytestconfig, "cache", None)
    folder = cache.mkdir("databases") if cache else tmp_path_factory.mktemp("databases")
    path = folder / f"{schema_digest()}.sqlite3"

    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            for outdated in folder.glob("*.sqlite3"):
                outdated.unlink()
            _migrate(path)
        return path.read_bytes()


def _is_on_sqlite():
    from django.db import connection

    return connection.vendor == "sqlite"


@pytest.fixture(scope="session")
def django_db_keepdb(request):
    return _is_on_sqlite() or request.config.getvalue("reuse_db")


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    """Each process has a name of its own for the database already: see tests/settings.py."""
    from django.conf import settings

    if _is_on_sqlite():
        content = request.getfixturevalue("migrated_database")
        Path(settings.DATABASES["default"]["TEST"]["NAME"]).write_bytes(content)

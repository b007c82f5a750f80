"""`scripts/record-release`: runs a commit's code, and keeps what it offers and what it stores."""

import os
import re
import shutil
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg

from guards import archives
from guards.data import fixture
from guards.releases import LISTINGS, RELEASES_DIR
from guards.trees import CHECKOUT, Installation, ProbeFailed

README = """\
# Release {number}

Recorded from commit {commit} by `scripts/record-release`.
Never edit these files. `docs/releases.md` says what they are for.

`{archive}` is demo data. Its company, people, passwords and keys are invented, \
and open nothing else.
"""


class NotRecorded(Exception):
    pass


def main() -> None:
    parser = ArgumentParser(
        prog="scripts/record-release",
        description="Record a release for the guards. It needs pg_dump and TEST_POSTGRES_URL.",
    )
    parser.add_argument("number", help="The release's number, such as 2 or 2.1.")
    parser.add_argument("commit", nargs="?", default="HEAD", help="Default: %(default)s.")
    parser.add_argument(
        "--into", type=Path, default=RELEASES_DIR, help="The folder of releases: tests/releases."
    )
    options = parser.parse_args()
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)*", options.number):
        parser.error("give a number such as 2 or 2.1")

    folder = options.into.resolve() / options.number
    try:
        record(folder, options.commit)
    except (NotRecorded, ProbeFailed, OSError, psycopg.Error) as error:
        sys.exit(f"Nothing was recorded. {error}")
    sys.stdout.write(f"Recorded release {options.number}. Commit {folder}.\n")


def record(folder: Path, revision: str) -> None:
    if folder.exists():
        raise NotRecorded(f"Release {folder.name} is recorded already, and a record never changes.")

    try:
        commit = _output("git", "rev-parse", "--verify", "--end-of-options", revision + "^{commit}")
    except NotRecorded as error:
        raise NotRecorded(f"{revision} is not a commit here. {error}") from None

    server_url = os.environ.get("TEST_POSTGRES_URL", "")
    if not (server_url and shutil.which("pg_dump")):
        raise NotRecorded("It needs pg_dump, and a PostgreSQL server's URL in TEST_POSTGRES_URL.")

    # The draft is beside its place, so that one rename puts it there whole.
    folder.parent.mkdir(parents=True, exist_ok=True)
    with (
        _scratch_database(server_url) as database_url,
        TemporaryDirectory() as scratch,
        TemporaryDirectory(dir=folder.parent, prefix=".recording-") as beside,
    ):
        draft = Path(beside) / folder.name
        draft.mkdir()
        _record_into(draft, commit.strip(), Path(scratch).resolve(), database_url)
        draft.rename(folder)


def _record_into(draft: Path, commit: str, scratch: Path, database_url: str) -> None:
    tree, listed, stored = scratch / "tree", scratch / "listed", scratch / "stored"
    for folder in (tree, listed, stored):
        folder.mkdir()

    _output("git", "archive", "--output", f"{tree}.tar", commit)
    _output("tar", "-xf", f"{tree}.tar", "-C", str(tree))
    day = _output("git", "show", "--no-patch", "--format=%cs", commit).strip()

    on_sqlite = Installation(tree, scratch / "sqlite")
    on_sqlite.run("guards.programs.listings:record", listed)
    on_sqlite.run("guards.data.storing:store_company", stored, day)

    # The same company, so that one set of files, keys and answers serves both databases.
    on_postgresql = Installation(tree, scratch / "postgresql", {"DATABASE_URL": database_url})
    on_postgresql.run("django.core.management:call_command", "restore", stored / fixture.BACKUP)
    (stored / fixture.POSTGRESQL).write_text(_dump_of(database_url))

    for folder, archive in [(listed, LISTINGS), (stored, fixture.ARCHIVE)]:
        _require_no_paths(folder, scratch, CHECKOUT, Path(sys.prefix))
        archives.pack(folder, draft / archive)

    readme = README.format(number=draft.name, commit=commit, archive=fixture.ARCHIVE)
    (draft / "README.md").write_text(readme)


def _dump_of(database_url: str) -> str:
    """Plain statements that any later server takes: no psql commands, and no session settings."""
    options = ["--no-owner", "--no-privileges", "--no-comments", "--rows-per-insert=100"]
    dump = _output("pg_dump", "--encoding=UTF8", *options, database_url)
    return re.sub(r"(?m)^(\\(un)?restrict \w+|SET \w+ = .*;|-- Dumped .*)\n", "", dump)


def _require_no_paths(stored: Path, *paths: Path) -> None:
    for file in filter(Path.is_file, stored.rglob("*")):
        content = file.read_bytes()
        for path in paths:
            if f"{path}/".encode() in content:
                raise NotRecorded(f"{file.name} would hold a path of this machine: {path}.")


@contextmanager
def _scratch_database(server_url: str) -> Iterator[str]:
    name = f"counterfoil_release_{uuid4().hex}"
    url = urlsplit(server_url)
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{url.scheme}://{url.netloc}/{name}?{url.query}".rstrip("?")
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _output(*command: str) -> str:
    process = subprocess.run(command, cwd=CHECKOUT, capture_output=True)
    if process.returncode:
        raise NotRecorded(f"{command[0]} says: {process.stderr.decode(errors='replace').strip()}")
    return process.stdout.decode()


if __name__ == "__main__":
    main()

"""Backing up and restoring, with the real commands."""

import errno
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from threading import Event
from zipfile import ZipFile

import pytest

from counterfoil.backups.saving import back_up
from tests.support.processes import Site, wait_until

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.zip"))


def contents(archive):
    """Every table's rows as dicts, and every other member's bytes."""
    found = {}
    with ZipFile(archive) as zip_file:
        for name in set(zip_file.namelist()) - {"manifest.json"}:
            found[name] = zip_file.read(name)
            if name.startswith("rows/"):
                columns, *rows = map(json.loads, found[name].splitlines())
                found[name] = [dict(zip(columns, row, strict=True)) for row in rows]
    return found


def backup_of(site):
    path = site.working_dir / "backup.zip"
    site.run("backup", path)
    return path


@pytest.fixture
def new_site(tmp_path):
    site = Site(tmp_path / "new")
    yield site
    site.close()


@pytest.fixture(params=["sqlite", "postgresql"])
def target(request, new_site):
    if request.param == "postgresql":
        new_site.environment["DATABASE_URL"] = request.getfixturevalue("postgres_url")
    return new_site


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
@pytest.mark.slow
def test_what_a_release_stored_opens_whole_after_every_later_migration(target, release):
    """Into PostgreSQL, this is also the move from SQLite."""
    target.run("restore", release)
    target.run("verify")

    then, now = contents(release), contents(backup_of(target))
    assert len(then["rows/procurement.purchaseorder.jsonl"]) > 20
    for name, content in then.items():
        if name.startswith("rows/") and content:
            assert [{column: row[column] for column in content[0]} for row in now[name]] == content
        else:
            assert now[name] == content, name

    # New rows get ids that no restored row has.
    target.run("add_user", "new@example.com", "--role", "buyer")


@pytest.mark.slow
def test_a_backup_taken_under_load_is_consistent(site, new_site, migrated_database):
    site.set_up()
    new_site.take_tables(migrated_database)
    key, server, done = site.api_key(), site.serve(), Event()
    server.api(key, "POST", "vendors/", {"code": "ACME", "name": "Acme", "email": "o@acme.example"})
    lines = [{"description": "Bolt", "quantity": 3, "unit_price": "0.10"}]
    placed = []

    def keep_ordering():
        while not done.is_set() and len(placed) < 2000:
            order = server.api(key, "POST", "purchase-orders/", {"vendor": "ACME", "lines": lines})
            placed.append(server.api(key, "POST", f"purchase-orders/{order['id']}/submit/")["id"])

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(keep_ordering)
        try:
            wait_until(lambda: len(placed) > 3 or writer.done(), "some orders")
            before = set(placed)
            archive = backup_of(site)
        finally:
            done.set()
        writer.result()

    new_site.run("restore", archive)
    new_site.run("verify")
    restored = {row["id"] for row in contents(archive)["rows/procurement.purchaseorder.jsonl"]}
    assert before <= restored
    assert len(placed) > len(before)
    assert archive.stat().st_mode & 0o077 == 0


def test_a_damaged_archive_or_an_occupied_place_is_refused(
    site, new_site, tmp_path, migrated_database
):
    site.set_up()
    new_site.take_tables(migrated_database)
    archive = backup_of(site)

    cut, altered = tmp_path / "cut.zip", tmp_path / "altered.zip"
    cut.write_bytes(archive.read_bytes()[:-100])
    with ZipFile(archive) as original, ZipFile(altered, "w") as copy:
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(b"Example Ltd", b"Altered Ltd"))

    for damaged in (cut, altered):
        assert "is damaged" in new_site.refusal("restore", damaged)
    assert "No such file" in new_site.refusal("restore", tmp_path / "absent.zip")
    assert "AUDIT_KEY" in new_site.refusal("restore", archive, COUNTERFOIL_AUDIT_KEY="k" * 50)
    assert "not empty" in site.refusal("restore", archive)
    assert "exists already" in site.refusal("backup", archive)

    # None of that has left anything in the way.
    new_site.run("restore", archive)


@pytest.mark.django_db(transaction=True)
def test_a_backup_goes_onto_a_disk_without_hard_links(office, tmp_path, monkeypatch):
    def refuse(path, target):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    disk = tmp_path / "disk"
    disk.mkdir()
    back_up(disk / "backup.zip")

    (archive,) = disk.iterdir()
    assert archive.name == "backup.zip"
    users = contents(archive)["rows/organization.user.jsonl"]
    assert [user["email"] for user in users] == ["admin@example.com"]


@pytest.mark.slow
def test_an_upgrade_that_keeps_failing_is_copied_again_only_after_a_change(site):
    def write(statement):
        with closing(sqlite3.connect(site.data_dir / "counterfoil.sqlite3")) as database, database:
            database.execute(statement)

    def copies_after_starting():
        assert site.serve(wait=False).wait() > 0
        return len(list((site.data_dir / "backups").iterdir()))

    site.set_up()
    # The migration then finds its tables in the way.
    write("DELETE FROM django_migrations WHERE app = 'sessions'")
    assert [copies_after_starting(), copies_after_starting()] == [1, 1]

    write("UPDATE organization_company SET name = 'Renamed Ltd'")
    assert copies_after_starting() == 2


@pytest.mark.slow
def test_serve_copies_sqlite_before_it_upgrades(site):
    site.set_up()
    site.run("migrate", "webhooks", "zero")
    site.serve()

    (copy,) = (site.data_dir / "backups").iterdir()
    with closing(sqlite3.connect(copy)) as database:
        assert database.execute("SELECT name FROM organization_company").fetchall() == [
            ("Example Ltd",)
        ]
        assert not database.execute(
            "SELECT 1 FROM django_migrations WHERE app = 'webhooks'"
        ).fetchall()

"""Writers that wait for SQLite's lock."""

import threading
from contextlib import closing
from pathlib import Path

import pytest
from django.db import OperationalError

from foundation.sqlite import base
from tests.support import needs
from tests.support.processes import wait_until


@pytest.fixture
def connect(tmp_path, django_db_blocker):
    def connect(timeout=180):
        settings = {
            "NAME": tmp_path / "queue.sqlite3",
            "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": timeout},
            "AUTOCOMMIT": True,
            "CONN_MAX_AGE": 0,
            "CONN_HEALTH_CHECKS": False,
            "TIME_ZONE": None,
        }
        return closing(base.DatabaseWrapper(settings, alias="queue"))

    with django_db_blocker.unblock():
        yield connect


def begin(database):
    database.set_autocommit(False, force_begin_transaction_with_broken_autocommit=True)


def test_writers_get_the_lock_in_the_order_in_which_they_came(connect, tmp_path):
    locks = Path("/proc/locks")
    if not locks.exists():
        needs.absent("Only Linux shows who waits for a lock.")
    served = []

    def write(number):
        with connect() as database:
            begin(database)
            served.append(number)

    writers = [threading.Thread(target=write, args=[number]) for number in range(6)]
    folder = f":{tmp_path.stat().st_ino} "
    with connect() as holder:
        begin(holder)
        for ahead, writer in enumerate(writers):
            writer.start()
            wait_until(lambda n=ahead: locks.read_text().count(folder) > n, "a writer to queue")

    for writer in writers:
        writer.join()
    assert served == list(range(6))


def test_time_in_the_queue_counts_towards_the_timeout(connect, monkeypatch):
    with connect() as holder, connect(timeout=3600) as late:
        begin(holder)
        late.ensure_connection()
        monkeypatch.setattr(base, "monotonic", iter([0, 3600]).__next__)

        with pytest.raises(OperationalError, match="locked"):
            begin(late)
        assert late.connection.execute("PRAGMA busy_timeout").fetchone() == (3_600_000,)

"""SQLite has no queue for its write lock: each waiter tries again after ever longer pauses.

Newcomers therefore overtake, and on a busy machine one writer can lose for its whole timeout. Here
writers queue in the kernel, and only the first in line asks SQLite.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from time import monotonic

from django.db.backends.sqlite3 import base


class DatabaseWrapper(base.DatabaseWrapper):
    transaction_mode: str | None

    def _start_transaction_under_autocommit(self) -> None:
        if self.transaction_mode != "IMMEDIATE":
            super()._start_transaction_under_autocommit()  # type: ignore[misc]
            return

        came = monotonic()
        with self._first_in_line(), self._timeout_less(monotonic() - came):
            super()._start_transaction_under_autocommit()  # type: ignore[misc]

    @contextmanager
    def _first_in_line(self) -> Iterator[None]:
        # Not the database's own file: closing that would drop SQLite's locks on it.
        folder = os.open(Path(self.settings_dict["NAME"]).parent, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            yield
        finally:
            # A process forked meanwhile has a copy, which closing alone would leave locked.
            fcntl.flock(folder, fcntl.LOCK_UN)
            os.close(folder)

    @contextmanager
    def _timeout_less(self, seconds: float) -> Iterator[None]:
        """Or behind a long import, the tenth in line would wait for ten timeouts."""
        (whole,) = self.connection.execute("PRAGMA busy_timeout").fetchone()
        self.connection.execute(f"PRAGMA busy_timeout = {max(0, whole - round(seconds * 1000))}")
        try:
            yield
        finally:
            self.connection.execute(f"PRAGMA busy_timeout = {whole}")

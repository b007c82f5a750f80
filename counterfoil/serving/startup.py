"""What comes before serving or setting up."""

import fcntl
import multiprocessing
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from celery.platforms import set_pdeathsig
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from counterfoil.backups.saving import copy_sqlite_database
from counterfoil.environment import unusable_data_dir
from foundation.commands import failures_as_messages

# Any number will do, as long as every version uses the same one.
_ADVISORY_LOCK = 0x436F756E746572


def require_writable_data_dir() -> None:
    """Find out now, and not when the first PDF has to be kept."""
    try:
        tempfile.TemporaryFile(dir=settings.DATA_DIR).close()
    except OSError as error:
        error.filename = settings.DATA_DIR
        raise CommandError(unusable_data_dir(error)) from error


def migrate() -> None:
    with one_at_a_time():
        if connection.vendor == "sqlite" and _is_upgrade():
            copy = copy_sqlite_database()
            sys.stderr.write(_("Upgrading. The database as it was is in %s") % copy + "\n")
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _is_upgrade() -> bool:
    executor = MigrationExecutor(connection)
    pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return bool(pending and executor.loader.applied_migrations)


def run_apart(work: Callable[[], None]) -> None:
    """Do `work` in a process of its own, so that it leaves nothing behind in this one."""
    parent = os.getpid()

    def attempt() -> None:
        # It has inherited the port, which it would keep if the parent were killed.
        set_pdeathsig("SIGKILL")
        if os.getppid() != parent:
            return

        signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            with failures_as_messages():
                work()
        except CommandError as error:
            sys.exit(f"CommandError: {error}")
        finally:
            connection.close()

    # Processes must not share a connection.
    connection.close()
    child = multiprocessing.get_context("fork").Process(target=attempt)
    child.start()
    child.join()
    if child.exitcode:
        raise CommandError(_("Counterfoil was not started."))


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Make processes that start together take turns. A lock ends with the process that holds it."""
    if connection.vendor == "sqlite":
        # Taken before connecting: a new database cannot be switched to WAL by two at once.
        with Path(f"{connection.settings_dict['NAME']}.lock").open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield
        return

    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
    try:
        yield
    finally:
        # This releases the lock even if a failure has left the connection unusable.
        connection.close()

"""The base of every command, so that a failure is a message and never a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, InterfaceError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from foundation.characters import is_storable
from foundation.errors import Refusal


class ServiceCommand(BaseCommand):
    """A door to the services. `--traceback` still shows where a failure came from."""

    # They load every page and route, which no command needs.
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--verbosity",
        "--version",
    }
    # False for a command that migrates the database itself, or can wait for it.
    requires_migrated_database = True

    def execute(self, *args: Any, **options: Any) -> str | None:
        _check_characters([args, *options.values()])
        with failures_as_messages():
            if self.requires_migrated_database:
                require_migrated_database()
            return super().execute(*args, **options)


@contextmanager
def failures_as_messages() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise CommandError(str(refusal)) from refusal
    except (DatabaseError, InterfaceError) as error:
        message = _("The database %(name)s cannot be used: %(reason)s")
        words = {"name": connection.settings_dict["NAME"], "reason": str(error).strip()}
        raise CommandError(message % words) from error
    except OSError as error:
        reason = error.strerror or str(error)
        raise CommandError(f"{error.filename}: {reason}" if error.filename else reason) from error


def _check_characters(given: object) -> None:
    """Python hands on an argument's bytes that are not UTF-8 as lone surrogates."""
    if isinstance(given, list | tuple):
        for each in given:
            _check_characters(each)
    elif isinstance(given, str | PurePath) and not is_storable(str(given)):
        message = _("The argument %a has a NUL or a broken character. Give it as UTF-8.")
        raise CommandError(message % str(given)[:200])


def require_migrated_database() -> None:
    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations:
        raise CommandError(not_set_up_message())
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError(_("The database is from an earlier version. Run `counterfoil migrate`."))


def not_set_up_message() -> str:
    message = _(
        "Counterfoil is not set up in the database %s. Run `counterfoil serve` or "
        "`counterfoil setup` first, or check COUNTERFOIL_DATA_DIR and DATABASE_URL."
    )
    return message % connection.settings_dict["NAME"]

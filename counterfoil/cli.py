"""The `counterfoil` command: checks the environment, then hands over to Django."""

import gc
import os
import signal
import sys
from importlib.metadata import version

from django.conf import settings
from django.core.management import CommandError, execute_from_command_line

from counterfoil.environment import environment_problems, unusable_data_dir
from counterfoil.serving.address import Address
from foundation.commands import failures_as_messages

# Written out, so that asking for help needs no settings and creates no data directory.
HELP = """\
Usage: counterfoil COMMAND [OPTIONS]

  serve           Run Counterfoil. With --demo, fill it with a demo company first.
  worker          Run background work through Redis.
  setup           Create the first company and its admin, without the set-up page.
  add_user        Add a user.
  changepassword  Give a user a new password.
  add_api_key     Make an API key for a user.
  import_orders   Import orders from a spreadsheet. Likewise import_vendors, import_skus,
                  import_prices, and import_lines for a draft's lines.
  import_invoices Take in e-invoices and PDFs.
  verify          Check audit trails, totals, counters and stored files.
  backup          Copy the database, files and keys into one archive, while running.
  restore         Put a backup into an empty installation.
  migrate         Bring the database up to this version.

`counterfoil COMMAND --help` lists a command's options.
`counterfoil help --commands` lists Django's commands too.
"""

# Loading and migrating make many objects that all live on. These end before any garbage piles up.
_BRIEF_COMMANDS = ("migrate", "restore", "setup", "add_user", "add_api_key", "changepassword")


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        sys.stdout.write(HELP)
        return
    if arguments in (["version"], ["--version"]):
        sys.stdout.write(f"{version('counterfoil')}\n")
        return

    if arguments[0] in _BRIEF_COMMANDS:
        gc.set_threshold(20_000)

    try:
        _load_settings(arguments)
        # Django's own commands, such as `migrate`, meet the same failures as ours.
        with failures_as_messages():
            execute_from_command_line(["counterfoil", *arguments])
    except CommandError as error:
        if "--traceback" in arguments:
            raise
        sys.exit(f"CommandError: {error}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def _load_settings(arguments: list[str]) -> None:
    if problems := list(environment_problems(os.environ)):
        raise CommandError("\n- ".join(["Correct these settings.", *problems]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "counterfoil.settings")
    if arguments[0] == "serve":
        Address.from_arguments(arguments[1:]).complete(os.environ)

    try:
        settings.INSTALLED_APPS  # noqa: B018 - the first look loads them
    except OSError as error:
        raise CommandError(unusable_data_dir(error)) from error

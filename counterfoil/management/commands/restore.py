from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from counterfoil.backups.restoring import restore
from counterfoil.serving.startup import one_at_a_time
from foundation.commands import ServiceCommand


class Command(ServiceCommand):
    help = "Put a backup into an empty installation, on either database."
    requires_migrated_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="An archive that `backup` made.")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            with one_at_a_time():
                manifest = restore(file)
        except OSError as error:
            message = _("Nothing was restored. %(file)s: %(reason)s.")
            words = {"file": error.filename or file, "reason": error.strerror or error}
            raise CommandError(message % words) from error

        message = _("Restored the backup of %s. Run `counterfoil verify`, then start the server.")
        self.stdout.write(message % manifest.created_at[:19].replace("T", " "))

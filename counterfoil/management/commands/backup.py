from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from counterfoil.backups.saving import back_up
from foundation.commands import ServiceCommand


class Command(ServiceCommand):
    help = "Copy the database, files and keys into one archive. The server may keep running."
    # A backup is most wanted just before an upgrade.
    requires_migrated_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="The archive to make, such as backup.zip.")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            missing = back_up(file)
        except OSError as error:
            message = _("%(file)s was not written: %(reason)s.")
            raise CommandError(
                message % {"file": file, "reason": error.strerror or error}
            ) from error

        self.stdout.write(_("Backed up to %s. It has the keys, so keep it safe.") % file)
        if missing:
            message = _("These files were missing from storage, so the backup lacks them: %s")
            raise CommandError(message % ", ".join(missing[:20]))

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from counterfoil.management.base import Password
from counterfoil.serving.startup import migrate, require_writable_data_dir
from foundation.audit.authors import Door
from foundation.commands import ServiceCommand
from organization.services.setup import set_up


class Command(ServiceCommand):
    help = (
        "Migrate the database, and create the first company and an admin with every role. "
        "The password is taken from COUNTERFOIL_ADMIN_PASSWORD, or generated and printed."
    )
    requires_migrated_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--company", required=True, metavar="NAME")
        parser.add_argument("--currency", required=True, metavar="CODE", help="Such as USD.")
        parser.add_argument("--country", required=True, metavar="CODE", help="Such as US.")
        parser.add_argument("--admin-email", required=True, metavar="EMAIL")
        parser.add_argument("--admin-name", default="", metavar="NAME")
        parser.add_argument("--tax-id", default="", metavar="ID")
        parser.add_argument(
            "--timezone", default="UTC", metavar="TZ", help="Such as Europe/Berlin. Default: UTC."
        )

    def handle(self, **options: Any) -> None:
        require_writable_data_dir()
        migrate()

        password = Password.from_environment("COUNTERFOIL_ADMIN_PASSWORD")
        company, admin = set_up(
            door=Door.COMMAND,
            company=options["company"],
            currency=options["currency"],
            country=options["country"],
            admin_email=options["admin_email"],
            admin_name=options["admin_name"],
            tax_id=options["tax_id"],
            timezone=options["timezone"],
            password=password.text,
        )

        words = {"company": company, "code": company.code, "email": admin.email}
        self.stdout.write(_("Set up %(company)s (%(code)s). Sign in as %(email)s.") % words)
        self.stdout.write(password.announcement)
        for warning in company.warnings:
            self.stderr.write(warning)

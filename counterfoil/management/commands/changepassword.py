"""Replaces Django's command of this name, which would leave no audit entry."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from counterfoil.management.base import OPERATOR, Password, require_set_up, user_with
from foundation.commands import ServiceCommand
from organization.services.users import set_password


class Command(ServiceCommand):
    help = (
        "Give a user a new password. "
        "It is taken from COUNTERFOIL_USER_PASSWORD, or generated and printed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, *, email: str, **options: Any) -> None:
        require_set_up()
        password = Password.from_environment("COUNTERFOIL_USER_PASSWORD")
        user = set_password(user_with(email).pk, actor=OPERATOR, password=password.text)

        self.stdout.write(_("Changed the password of %s.") % user.email)
        self.stdout.write(password.announcement)

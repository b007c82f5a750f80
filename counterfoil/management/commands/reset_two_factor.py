from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from counterfoil.management.base import OPERATOR, require_set_up, user_with
from foundation.commands import ServiceCommand
from organization.services.two_factor import reset_two_factor


class Command(ServiceCommand):
    help = "Remove a user's authenticator app and recovery codes, and end their sessions."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, *, email: str, **options: Any) -> None:
        require_set_up()
        user = reset_two_factor(user_with(email).pk, actor=OPERATOR)
        self.stdout.write(_("Reset the two-factor sign-in of %s.") % user.email)

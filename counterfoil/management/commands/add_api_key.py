from typing import Any

from django.core.management import CommandParser

from counterfoil.management.base import OPERATOR, require_set_up, user_with
from foundation.commands import ServiceCommand
from organization.roles import Scope
from organization.services.users import create_api_key


class Command(ServiceCommand):
    help = "Make an API key that acts as a user, and print it. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument(
            "--scope",
            action="append",
            default=[],
            help=(
                f"One of: {', '.join(Scope.values)}. Repeat it for more. "
                "Without any, the key may do what its user may."
            ),
        )
        parser.add_argument(
            "--name", default="Command line", help="What the audit trail calls the key."
        )

    def handle(self, *, email: str, scope: list[str], name: str, **options: Any) -> None:
        require_set_up()
        _record, secret = create_api_key(user_with(email), actor=OPERATOR, name=name, scopes=scope)
        self.stdout.write(secret)

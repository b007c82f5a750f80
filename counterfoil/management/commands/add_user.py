from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from counterfoil.management.base import OPERATOR, Password, require_set_up
from foundation.commands import ServiceCommand
from organization.models import User
from organization.queries import choose_company
from organization.roles import Role
from organization.services.users import save_user


class Command(ServiceCommand):
    help = (
        "Add a user. "
        "The password is taken from COUNTERFOIL_USER_PASSWORD, or generated and printed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument(
            "--role",
            action="append",
            default=[],
            help=f"One of: {', '.join(Role.values)}. Repeat it for more. Default: requester.",
        )
        parser.add_argument("--name", default="")
        parser.add_argument(
            "--company",
            action="append",
            default=[],
            metavar="CODE",
            help="Limit the user to this company. Repeat it for more. Default: all companies.",
        )

    def handle(
        self, *, email: str, role: list[str], name: str, company: list[str], **options: Any
    ) -> None:
        require_set_up()
        companies = [choose_company(OPERATOR, code) for code in company]
        password = Password.from_environment("COUNTERFOIL_USER_PASSWORD")

        roles = role or [Role.REQUESTER.value]
        user = User(email=email, name=name, roles=roles, all_companies=not companies)
        save_user(user, actor=OPERATOR, companies=companies, password=password.text)

        words = {"email": user.email, "roles": ", ".join(user.roles)}
        self.stdout.write(_("Added %(email)s as %(roles)s.") % words)
        if not role:
            self.stdout.write(_("No --role was given. A requester sees only their own orders."))
        self.stdout.write(password.announcement)

"""Replaces Django's command of this name, which every Django developer tries first."""

from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from foundation.commands import ServiceCommand


class Command(ServiceCommand):
    help = "Counterfoil has no superusers. Use `setup` or `add_user`."
    requires_migrated_database = False

    def handle(self, **options: Any) -> None:
        message = _(
            "Counterfoil has roles instead of superusers. `counterfoil setup` makes the first "
            "admin, and `counterfoil add_user EMAIL --role admin` makes another."
        )
        raise CommandError(message)

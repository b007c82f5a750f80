"""What the installation's own commands share."""

import os
from argparse import ArgumentTypeError
from dataclasses import dataclass

from django.core.management import CommandError
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.characters import is_storable
from foundation.commands import not_set_up_message
from organization.access import Actor
from organization.models import User
from organization.queries import is_set_up, users_by_email
from organization.services.users import generate_password

OPERATOR = Actor.system(Door.COMMAND)


@dataclass(frozen=True, slots=True)
class Password:
    """Never an argument, where other users of the machine and the shell's history would see it."""

    text: str
    variable: str
    is_generated: bool

    @classmethod
    def from_environment(cls, variable: str) -> "Password":
        given = os.environ.get(variable)
        if given and not is_storable(given):
            raise CommandError(_("%s has a broken character. Give it as UTF-8.") % variable)
        return cls(given or generate_password(), variable, is_generated=not given)

    @property
    def announcement(self) -> str:
        if self.is_generated:
            return _("Password: %s") % self.text
        return _("The password is the one in %s.") % self.variable


def require_set_up() -> None:
    if not is_set_up():
        raise CommandError(not_set_up_message())


def user_with(email: str) -> User:
    if user := users_by_email([email.strip()]).get(email.strip().lower()):
        return user
    raise CommandError(_("There is no user %s. Add one with `counterfoil add_user`.") % email)


def count(text: str) -> int:
    """The type of an option that says how many."""
    if not (text.isdecimal() and int(text) > 0):
        raise ArgumentTypeError(_("give a whole number, 1 or more"))
    return int(text)

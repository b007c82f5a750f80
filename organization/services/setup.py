"""The first company and its first admin."""

import re

from django.db import IntegrityError, transaction
from django.utils.text import slugify
from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from foundation.errors import Conflict, Invalid, Problem
from organization.access import Actor
from organization.models import Company, Installation, User
from organization.roles import Role
from organization.services.companies import save_company
from organization.services.users import save_user

_COMPANY_FIELDS = {"name": "company", "code": "company"}
_ADMIN_FIELDS = {"email": "admin_email", "name": "admin_name"}


@transaction.atomic
def set_up(
    *,
    door: Door,
    company: str,
    currency: str,
    country: str,
    admin_email: str,
    password: str,
    admin_name: str = "",
    tax_id: str = "",
    timezone: str = "UTC",
    is_demo: bool = False,
) -> tuple[Company, User]:
    """Succeeds once. Problems are named after these arguments."""
    try:
        with transaction.atomic():
            Installation.objects.create(is_demo=is_demo)
    except IntegrityError:
        raise Conflict("already_set_up", _("This installation is already set up.")) from None

    actor = Actor.system(door)
    record = Company(
        code=_code_for(company),
        name=company.strip(),
        currency=currency.upper(),
        country=country.upper(),
        tax_id=tax_id,
        timezone=timezone,
    )
    admin = User(email=admin_email, name=admin_name, roles=list(Role.values))

    problems = [] if country else [Problem(("country",), "required", _("This field is required."))]
    try:
        save_company(record, actor=actor)
    except Invalid as error:
        problems += _renamed(error, _COMPANY_FIELDS)
    try:
        save_user(admin, actor=actor, password=password)
    except Invalid as error:
        problems += _renamed(error, _ADMIN_FIELDS)

    if problems:
        raise Invalid(problems)
    return record, admin


def _code_for(name: str) -> str:
    return re.split("[-_]", slugify(name))[0][:12].upper() or "MAIN"


def _renamed(error: Invalid, names: dict[str, str]) -> list[Problem]:
    return [
        Problem(tuple(names.get(str(part), part) for part in each.path), each.code, each.message)
        for each in error.problems
    ]

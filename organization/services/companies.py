from collections.abc import Iterator, Sequence
from typing import IO
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import models, transaction
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.errors import Forbidden, Problem
from foundation.files.images import printable_png
from foundation.outbox.services import publish
from foundation.parties.tolerances import TOLERANCE_FIELDS
from foundation.records.models import validate_code
from foundation.records.queries import find, lock
from foundation.records.services import save_record
from organization import events
from organization.access import Actor
from organization.models import Company, CompanyAddress
from organization.queries import companies_visible_to
from organization.roles import Permission

_MATCHING_TERMS = {*TOLERANCE_FIELDS, "name", "legal_name", "tax_id", "other_tax_ids", "peppol_id"}


@transaction.atomic
def save_company(
    company: Company, *, actor: Actor, addresses: Sequence[CompanyAddress] | None = None
) -> Company:
    actor.require(Permission.CHANGE_SETTINGS)
    problems = [*company.tax_id_problems(), *_prefix_problems(company), *_form_problems(company)]

    if not company._state.adding:
        problems += _currency_problems(company, lock(companies_visible_to(actor), company.pk))
    else:
        require_all_companies(actor)

    change = save_record(company, author=actor, owned={"addresses": addresses}, problems=problems)
    if change.before.keys() & _MATCHING_TERMS:
        publish(events.MATCHING_TERMS_CHANGED, company_id=company.pk)
    return company


def require_all_companies(actor: Actor) -> None:
    if actor.company_ids is not None:
        raise Forbidden("limited_to_companies", _("Only an admin of all companies can add one."))


def set_logo(company_id: UUID, *, actor: Actor, image: IO[bytes] | None) -> Company:
    """Replace or remove the logo. The old file stays, because issued orders print it."""
    actor.require(Permission.CHANGE_SETTINGS)
    find(companies_visible_to(actor), company_id)

    name = ""
    if image is not None:
        content = ContentFile(printable_png(image, field="logo"))
        name = default_storage.save(f"logos/{uuid4().hex}.png", content)

    with transaction.atomic():
        company = lock(Company.objects.all(), company_id)
        with logged(company, "changed", author=actor):
            company.logo = name
    return company


def _prefix_problems(company: Company) -> Iterator[Problem]:
    try:
        validate_code(f"{company.order_prefix}1")
    except ValidationError:
        message = _("Use one line of text that does not begin with a space.")
        yield Problem(("order_prefix",), "invalid", message)


def _form_problems(company: Company) -> Iterator[Problem]:
    if company.custom_form and not company.custom_form.is_for_orders:
        message = _("The form “%s” is not for purchase orders.") % company.custom_form
        yield Problem(("custom_form",), "not_for_orders", message)


def _currency_problems(company: Company, stored: Company) -> Iterator[Problem]:
    if company.currency == stored.currency:
        return

    # Documents and rules live in apps above this one; each protects its company from deletion.
    for relation in Company._meta.related_objects:
        rows = relation.related_model._base_manager.filter(**{relation.field.name: stored})
        if relation.on_delete is models.PROTECT and rows.exists():
            message = _("The base currency is fixed, because %s are already counted in it.")
            yield Problem(("currency",), "fixed", message % rows.model._meta.verbose_name_plural)

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.outbox.services import publish
from foundation.records.services import delete_record, save_record
from organization import events
from organization.access import Actor
from organization.models import CostCenter, ExchangeRate, TaxCode, TaxComponent
from organization.roles import Permission

MAX_COMPONENTS = 10


def save_cost_center(cost_center: CostCenter, *, actor: Actor) -> CostCenter:
    actor.require(Permission.CHANGE_SETTINGS)
    save_record(cost_center, author=actor)
    return cost_center


def delete_cost_center(cost_center_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(CostCenter.objects.all(), cost_center_id, author=actor, version=version)


@transaction.atomic
def save_tax_code(
    tax_code: TaxCode, *, actor: Actor, components: Sequence[TaxComponent] | None = None
) -> TaxCode:
    """Drafts that use the code are repriced in the background. Issued orders keep their rates."""
    actor.require(Permission.CHANGE_SETTINGS)
    if tax_code._state.adding:
        components = components or []

    problems = []
    if components is not None and not 0 < len(components) <= MAX_COMPONENTS:
        message = _("Give 1 to %d components. For no tax, give one with a rate of 0.")
        problems.append(Problem(("components",), "required", message % MAX_COMPONENTS))

    owned = {"components": components}
    change = save_record(tax_code, author=actor, owned=owned, problems=problems)
    if change.before.keys() & {"components", "code"}:
        publish(events.TAX_RATES_CHANGED, tax_code_id=tax_code.pk)
    return tax_code


def delete_tax_code(tax_code_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    delete_record(TaxCode.objects.all(), tax_code_id, author=actor, version=version)


@transaction.atomic
def save_exchange_rate(rate: ExchangeRate, *, actor: Actor) -> ExchangeRate:
    actor.require(Permission.CHANGE_SETTINGS)

    problems = []
    if rate.currency and rate.currency == rate.base_currency:
        message = _("Give two different currencies.")
        problems.append(Problem(("base_currency",), "same_currency", message))

    if change := save_record(rate, author=actor, problems=problems):
        earlier = (
            change.before.get("currency", rate.currency),
            change.before.get("base_currency", rate.base_currency),
        )
        for currency, base in {earlier, (rate.currency, rate.base_currency)}:
            publish(events.EXCHANGE_RATES_CHANGED, currency=currency, base_currency=base)
    return rate


@transaction.atomic
def delete_exchange_rate(rate_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SETTINGS)
    rate = delete_record(ExchangeRate.objects.all(), rate_id, author=actor, version=version)
    publish(events.EXCHANGE_RATES_CHANGED, currency=rate.currency, base_currency=rate.base_currency)

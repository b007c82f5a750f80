from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.rounding import ONE
from foundation.records.services import delete_record, save_record
from inventory.models import Sku, Unit, VendorPrice, Warehouse
from organization.access import Actor
from organization.roles import Permission


def save_sku(sku: Sku, *, actor: Actor) -> Sku:
    actor.require(Permission.CHANGE_SKUS)

    problems = []
    in_another_unit = Sku.objects.filter(pk=sku.pk, unit__isnull=False).exclude(unit=sku.unit_id)
    if not sku._state.adding and in_another_unit.filter(movements__isnull=False).exists():
        message = _("Stock has been counted in the present unit. Add a new SKU for another.")
        problems.append(Problem(("unit",), "fixed", message))
    if sku.standard_price is not None and not sku.currency:
        problems.append(Problem(("currency",), "required", _("Say the standard price's currency.")))

    save_record(sku, author=actor, problems=problems)
    return sku


def delete_sku(sku_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SKUS)
    delete_record(Sku.objects.all(), sku_id, author=actor, version=version)


def save_unit(unit: Unit, *, actor: Actor) -> Unit:
    actor.require(Permission.CHANGE_SKUS)
    save_record(unit, author=actor)
    return unit


def delete_unit(unit_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SKUS)
    delete_record(Unit.objects.all(), unit_id, author=actor, version=version)


def save_warehouse(warehouse: Warehouse, *, actor: Actor) -> Warehouse:
    actor.require(Permission.CHANGE_SKUS)
    save_record(warehouse, author=actor)
    return warehouse


def delete_warehouse(warehouse_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SKUS)
    delete_record(Warehouse.objects.all(), warehouse_id, author=actor, version=version)


def save_vendor_price(price: VendorPrice, *, actor: Actor) -> VendorPrice:
    actor.require(Permission.CHANGE_SKUS)
    save_record(price, author=actor, problems=pack_problems(price))
    return price


def pack_problems(price: VendorPrice) -> list[Problem]:
    problems = []
    is_own_unit = price.unit_id and price.sku_id and price.unit_id == price.sku.unit_id
    if is_own_unit and price.pack_size != ONE:
        message = _("That is the SKU's own unit. For a pack, choose another, such as a box.")
        problems.append(Problem(("unit",), "not_a_pack", message))
    return problems


def delete_vendor_price(price_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_SKUS)
    delete_record(VendorPrice.objects.all(), price_id, author=actor, version=version)

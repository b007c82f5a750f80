"""Bulk SKU creation, in which each SKU succeeds or fails by itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction

from compat.pazy.errors import place_of
from compat.pazy.requests import SkuSerializer, Values
from compat.pazy.vocabulary import SKU_NAMES
from foundation.errors import Invalid
from foundation.records.queries import CodeIndex
from foundation.records.references import refer
from inventory.models import Sku, Unit
from inventory.services import save_sku, save_unit
from organization.access import Actor


@dataclass(frozen=True, slots=True)
class Failure:
    name: str | None
    code: str | None
    error: str


def create_skus(items: Sequence[Any], *, actor: Actor) -> tuple[list[Sku], list[Failure]]:
    created, failed = [], []
    for item in items:
        try:
            created.append(_create(SkuSerializer.values_of(item), actor))
        except Invalid as refusal:
            failed.append(_failure(item, refusal))
    return created, failed


@transaction.atomic
def _create(values: Values, actor: Actor) -> Sku:
    rate = values.get("rate")
    sku = Sku(
        code=values["itemCode"],
        name=values["name"],
        commodity_code=values.get("hsnSac") or "",
        standard_price=rate,
        currency="" if rate is None else settings.PAZY_CURRENCIES[0],
    )

    if text := values.get("unit"):
        units = CodeIndex(Unit.objects.all(), [text])
        unit = units.get(text) or Unit.objects.filter(name__iexact=text).first()
        units.add(unit := unit or _add_unit(text, actor))
        if problems := refer(sku, "unit", unit.code, units):
            raise Invalid(problems)
    return save_sku(sku, actor=actor)


def _add_unit(text: str, actor: Actor) -> Unit:
    try:
        return save_unit(Unit(code=text, name=text), actor=actor)
    except Invalid as refusal:
        first = refusal.problems[0]
        raise Invalid.field("unit", first.code, first.message) from None


def _failure(item: Any, refusal: Invalid) -> Failure:
    def sent(name: str) -> str | None:
        value = item.get(name) if isinstance(item, dict) else None
        return value if isinstance(value, str) else None

    sentences = [
        f"{place_of(each, SKU_NAMES)}: {each.message}" if each.path else each.message
        for each in refusal.problems
    ]
    return Failure(sent("name"), sent("itemCode"), "; ".join(sentences))

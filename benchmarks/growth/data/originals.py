"""Telling the stories, and noting which rows each one wrote, whatever their tables."""

import re
from collections.abc import Iterator
from random import Random
from typing import Any

from django.apps import apps
from django.db import models, transaction
from django.test import override_settings

from benchmarks.growth.data import company, stories
from benchmarks.growth.data.tables import create_table
from counterfoil.demo.clock import Clock
from inventory.models import Sku

Model = type[models.Model]

TABLE = "growth_original"

# The stories write these too, but their rows belong to no one order.
_SHARED = ("outbox.", "organization.", "vendors.", "inventory.Sku", "inventory.VendorPrice")
_ITEM = re.compile(rf"(?:{stories.ITEM_CODE}|{stories.ITEM_NAME})(\d\d)")


def copied_models() -> list[Model]:
    every = apps.get_models(include_auto_created=True)
    return [
        model
        for model in every
        if model._meta.managed and not (model._meta.proxy or model._meta.label.startswith(_SHARED))
    ]


def add_originals() -> None:
    offline = override_settings(
        EMAIL_BACKEND="django.core.mail.backends.dummy.EmailBackend", REDIS_URL=""
    )
    clock, chance = Clock(), Random(1)
    with offline, transaction.atomic(), clock.in_charge():
        # The demo's exchange rates run for a hundred working days from here.
        clock.go_to(working_days_ago=110)
        staff = company.add_organization(clock)
        stories.add_stand_ins(staff)

        rows = list(_tell_all(stories.ModelStory(staff, clock), chance))
        columns = {"model": "text", "row_key": "text", "story": "integer", "item": "integer"}
        create_table(TABLE, columns, rows)

        company.add_budgets(staff)
        company.add_catalog(chance)


def _tell_all(story: stories.ModelStory, chance: Random) -> Iterator[tuple[str, str, int, int]]:
    sku_codes = dict(Sku.objects.values_list("pk", "code"))

    for number in range(len(stories.STORIES)):
        stories.prepare(story, number)
        before = {
            model: list(model._base_manager.values_list("pk", flat=True))
            for model in copied_models()
        }
        stories.tell(story, chance)

        for model, keys in before.items():
            for row in model._base_manager.exclude(pk__in=keys):
                key = getattr(row.pk, "hex", str(row.pk))
                yield model._meta.label, key, number, _item_in(row, sku_codes)


def _item_in(row: models.Model, sku_codes: dict[Any, str]) -> int:
    """The position of the one order line that the row is about, or else 0."""
    text = " ".join(map(str, vars(row).values())) + sku_codes.get(vars(row).get("sku_id"), "")
    positions = set(_ITEM.findall(text))
    return int(positions.pop()) if len(positions) == 1 else 0

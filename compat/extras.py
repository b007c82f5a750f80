"""Keeping and fetching a format's opaque fields. The caller has just written the order."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID

from compat.encoding import exact_json
from compat.models import Extras
from procurement.models import PurchaseOrder
from procurement.services.storage import BATCH_SIZE

Fields = dict[str, Any]


def keep_extras(order: PurchaseOrder, format: str, by_record: Mapping[UUID, Fields]) -> None:
    """Replace what is kept for these records."""
    Extras.objects.bulk_create(
        [
            Extras(order=order, record_id=pk, format=format, content=exact_json(fields))
            for pk, fields in by_record.items()
        ],
        batch_size=BATCH_SIZE,
        update_conflicts=True,
        unique_fields=["record_id", "format"],
        update_fields=["content"],
    )


def extras_of(order_ids: Iterable[UUID], format: str) -> dict[UUID, Fields]:
    """By record, for these orders and all that belongs to them, in one query."""
    rows = Extras.objects.filter(order__in=order_ids, format=format)
    return {
        pk: json.loads(content, parse_float=Decimal)
        for pk, content in rows.values_list("record_id", "content")
    }

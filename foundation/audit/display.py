"""An entry's before and after values, in words that people can read."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from foundation.audit.models import AuditEntry
from foundation.money.fields import AmountField, NumberField
from foundation.money.formats import format_amount, format_number
from foundation.records.snapshots import ROWS, Change, Snapshot

Model = type[models.Model]


@dataclass(frozen=True, slots=True)
class FieldChange:
    label: str
    before: str
    after: str
    # False for bookkeeping that only an auditor wants, such as the tax behind each line's total.
    is_shown: bool = True


def changes_of(entry: AuditEntry) -> list[FieldChange]:
    return changes_in(apps.get_model(entry.record_type), entry.change)


def changes_in(model: Model, change: Change, currency: str = "") -> list[FieldChange]:
    """With a `currency`, amounts and prices have its decimals."""
    return list(_changes(model, change.before, change.after, currency))


def _changes(
    model: Model, before: Snapshot, after: Snapshot, currency: str, prefix: str = ""
) -> Iterator[FieldChange]:
    for name in {**before, **after}:
        field = _field(model, name)
        if name == ROWS and field:
            rows = before.get(name, {}), after.get(name, {})
            yield from _row_changes(field.related_model, *rows, currency)
            continue

        old, new = _text(before.get(name), field, currency), _text(after.get(name), field, currency)
        if old != new:
            label = str(getattr(field, "verbose_name", name.replace("_", " ")))
            is_total = not prefix and isinstance(field, AmountField | NumberField)
            yield FieldChange(capfirst(prefix + label), old, new, is_total or _is_entered(field))


def _row_changes(
    model: Model, before: Snapshot, after: Snapshot, currency: str
) -> Iterator[FieldChange]:
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        label = _("Line %d") % (new or old or {})["position"]
        if old and new:
            yield from _changes(model, old, new, currency, f"{label}: ")
        else:
            yield FieldChange(
                label, _row_text(model, old, currency), _row_text(model, new, currency)
            )


def _row_text(model: Model, row: Snapshot | None, currency: str) -> str:
    """What was entered on a row, leaving out whatever stood at its default."""
    parts = []
    for name, value in (row or {}).items():
        field = _field(model, name)
        text = _text(value, field, currency)
        if _is_entered(field) and text and text != _default_text(field, currency):
            parts.append(f"{getattr(field, 'verbose_name', name)} {text}")
    return "; ".join(parts)


def _is_entered(field: Any) -> bool:
    return bool(field is None or field.editable or field.one_to_many)


def _default_text(field: Any, currency: str) -> str:
    has_default = isinstance(field, models.Field) and field.has_default()
    return _text(field.get_default(), field, currency) if has_default else ""


def _text(value: Any, field: Any = None, currency: str = "") -> str:
    if value is None or value == "":
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(field, AmountField | NumberField):
        is_money = currency and (isinstance(field, AmountField) or field.name == "unit_price")
        number = Decimal(value)
        return format_amount(number, currency) if is_money else format_number(number)
    if getattr(field, "choices", None):
        return str(dict(field.flatchoices).get(value, value))

    if isinstance(value, list):
        if getattr(field, "one_to_many", False):
            return "\n".join(_row_text(field.related_model, row, currency) for row in value)
        return "; ".join(_text(item) for item in value)
    if isinstance(value, dict):
        return _mapping_text(value)
    return str(value)


def _mapping_text(value: dict[str, Any]) -> str:
    if value.keys() == {"id", "label"}:
        return str(value["label"])
    shown = ((key, item) for key, item in value.items() if item and not isinstance(item, bool))
    return ", ".join(f"{key.replace('_', ' ')}: {_text(item)}" for key, item in shown)


def _field(model: Model, name: str) -> Any:
    """None for a field that has gone since the entry was written."""
    try:
        return model._meta.get_field(name)
    except FieldDoesNotExist:
        return None

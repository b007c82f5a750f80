"""Stored values, as lists and read-only pages show them."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from django.contrib.admin.utils import label_for_field
from django.db import models
from django.template.defaultfilters import linebreaksbr
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from foundation.money.fields import AmountField, NumberField
from foundation.money.formats import format_money, format_number
from foundation.ui.templatetags.ui import NOTHING, day, moment


def label(admin: Any, name: str) -> str:
    return capfirst(str(label_for_field(name, admin.model, admin)))


def heading(admin: Any, name: str) -> str:
    """A column's label, aligned as its cells are."""
    is_field = not hasattr(admin, name)
    if is_field and isinstance(admin.opts.get_field(name), AmountField | NumberField):
        return format_html('<span class="number">{}</span>', label(admin, name))
    return label(admin, name)


def cell(admin: Any, row: models.Model, name: str, currency: str = "") -> str:
    """`name` is a method of the admin, or else a field of the row."""
    if method := getattr(admin, name, None):
        return _html(method(row))

    field: Any = row._meta.get_field(name)
    value = getattr(row, name)
    if field.many_to_many:
        return _html(", ".join(str(each) for each in value.all()))
    if field.choices:
        return _html(getattr(row, f"get_{name}_display")())

    if isinstance(field, AmountField | NumberField) and value is not None:
        is_money = currency and isinstance(field, AmountField)
        figure = format_money(value, currency) if is_money else format_number(value)
        return format_html('<span class="number">{}</span>', figure)
    return _html(value)


def column(admin: Any, name: str) -> Callable[[models.Model], str]:
    """A field's `cell` as an entry for `list_display`."""

    def show(row: models.Model) -> str:
        return cell(admin, row, name, admin.currency_of(row))

    show.__name__ = name
    vars(show).update(short_description=label(admin, name), admin_order_field=name)
    return show


def choice_label(record: models.Model) -> str:
    """Enough to tell namesakes apart in a list of choices."""
    if code := getattr(record, "code", ""):
        name = getattr(record, "name", code)
        return code if name == code else f"{code} · {name}"
    return str(getattr(record, "signature", record))


def _html(value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, date):
        return day(value)

    if isinstance(value, dict):
        value = "\n".join(f"{name}: {item}" for name, item in value.items())
    elif isinstance(value, list | tuple):
        value = ", ".join(str(item) for item in value)
    return NOTHING if value in (None, "") else linebreaksbr(value)

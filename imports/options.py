"""Everything that a user can say about an import. Each door has the same options."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.tabular.fields import IGNORE, ReadOptions


class Kind(models.TextChoices):
    ORDERS = "orders", _("orders")
    LINES = "lines", _("lines")
    VENDORS = "vendors", _("vendors")
    SKUS = "skus", _("SKUs")
    PRICES = "prices", _("vendor prices")


class OrderStatus(models.TextChoices):
    DRAFT = "draft", _("Drafts")
    ORDERED = "ordered", _("Already placed")
    CLOSED = "closed", _("Already closed")


@dataclass(frozen=True, slots=True, kw_only=True)
class Options(ReadOptions):
    """An importer's `options` says which of these it heeds."""

    company: str = ""
    create_vendors: bool = False
    # For rows that name none.
    currency: str = ""
    vendor: str = ""
    status: str = OrderStatus.DRAFT
    # The id or the number of the draft that takes the lines.
    order: str = ""


def column_and_field(text: str) -> tuple[str, str] | None:
    """From "COLUMN=FIELD". With no field, the column is ignored."""
    column, _equals, field = text.rpartition("=")
    return (column.strip(), field.strip().lower() or IGNORE) if column.strip() else None

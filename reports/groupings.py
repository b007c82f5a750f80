"""What a report's rows can be, and what each row is called."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any
from uuid import UUID

from django.urls import reverse
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from budgets.models import Budget
from inventory.models import Sku
from invoices.models import Invoice
from organization.models import CostCenter
from procurement.models import PurchaseOrder
from vendors.models import Vendor

Key = UUID | date | None

_NO_KEY = "none"
DOCUMENT_KINDS = {
    "order": _("Order"),
    "invoice": _("Invoice"),
    "credit_note": _("Credit note"),
}


@dataclass(frozen=True, slots=True)
class Label:
    """For a document, `code` is its number and `name` is its vendor's."""

    code: str
    name: str
    kind: str = ""
    day: date | None = None

    @property
    def kind_name(self) -> str:
        return str(DOCUMENT_KINDS[self.kind])


@dataclass(frozen=True, slots=True, eq=False)
class Grouping:
    name: str
    label: StrOrPromise
    find_labels: Callable[[Collection[Any]], dict[Any, Label]]
    # What the row is called that has none.
    nothing: StrOrPromise = ""

    def labels(self, keys: Collection[Key]) -> dict[Key, Label]:
        found = self.find_labels([key for key in keys if key])
        return {key: found.get(key) or Label("", str(self.nothing)) for key in keys}

    def key_text(self, key: Key) -> str:
        if isinstance(key, date):
            return f"{key:%Y-%m}"
        return str(key or _NO_KEY)

    def read_key(self, text: str) -> Key:
        """Raises ValueError."""
        if self is MONTH:
            return date.fromisoformat(f"{text}-01")
        return None if text == _NO_KEY else UUID(text)


def document_url(pk: Key, label: Label) -> str:
    return reverse("orders:detail" if label.kind == "order" else "invoices:detail", args=[pk])


def _coded(model: Any, keys: Collection[UUID]) -> dict[UUID, Label]:
    rows = model.objects.filter(pk__in=keys).values_list("pk", "code", "name")
    return {pk: Label(code, name) for pk, code, name in rows}


def _months(keys: Collection[date]) -> dict[date, Label]:
    return {key: Label("", format_date(key, "F Y")) for key in keys}


def _budgets(keys: Collection[UUID]) -> dict[UUID, Label]:
    budgets = Budget.objects.filter(pk__in=keys).select_related("cost_center")
    return {
        each.pk: Label(each.cost_center.code, f"{each.cost_center.name}, {each.period}")
        for each in budgets
    }


def _documents(keys: Collection[UUID]) -> dict[UUID, Label]:
    labels = {}
    orders = PurchaseOrder.objects.filter(pk__in=keys).order_by()
    for pk, number, vendor, day in orders.values_list("pk", "number", "vendor__name", "order_date"):
        labels[pk] = Label(number, vendor or "", "order", day)

    invoices = Invoice.objects.filter(pk__in=keys).order_by()
    columns = ("pk", "number", "vendor__name", "seller_name", "kind", "issue_date")
    for pk, number, vendor, seller, kind, day in invoices.values_list(*columns):
        labels[pk] = Label(number, vendor or seller, kind, day)
    return labels


VENDOR = Grouping("vendor", _("Vendor"), partial(_coded, Vendor), _("Vendor not known"))
COST_CENTER = Grouping(
    "cost_center", _("Cost center"), partial(_coded, CostCenter), _("No cost center")
)
SKU = Grouping("sku", _("SKU"), partial(_coded, Sku), _("No SKU"))
MONTH = Grouping("month", _("Month"), _months)
BUDGET = Grouping("budget", _("Budget"), _budgets)
DOCUMENT = Grouping("document", _("Document"), _documents)

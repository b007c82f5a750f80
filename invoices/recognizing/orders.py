"""Finding orders and earlier invoices by the numbers that a supplier quotes."""

import re
from collections.abc import Iterable

from django.db.models import QuerySet

from invoices.models import Invoice, InvoiceKind
from invoices.queries.duplicates import number_key
from invoices.reading.documents import Document
from invoices.services.entry import MAX_ORDERS
from organization.models import Company
from procurement.models import PurchaseOrder
from procurement.queries.orders import numbered
from vendors.models import Vendor

_WORD = re.compile(r"[^\s,;:#()]+")
_LONGEST_REFERENCE = 255


def orders_named(
    document: Document, orders: QuerySet[PurchaseOrder], vendor: Vendor | None
) -> dict[str, PurchaseOrder]:
    """By the reference that names each. The document's own comes before its lines'."""
    quoted = [document.order_reference, *(line.order_reference for line in document.lines)]
    references = list(dict.fromkeys(filter(None, quoted)))[:MAX_ORDERS]
    theirs = _by_key(orders.filter(vendor=vendor)) if vendor else {}

    found = {}
    for reference in references:
        text = reference[:_LONGEST_REFERENCE]
        exact = list(numbered(orders, text))
        # Each company has its own numbers, so the vendor may have to decide.
        exact = [order for order in exact if vendor and order.vendor_id == vendor.pk] or exact
        if len(exact) == 1:
            found[reference] = exact[0]
        elif not exact:
            found |= _within(reference, orders, theirs)

    # Many systems have only this one box for whatever the buyer asked them to quote.
    return found or _within(document.buyer_reference, orders, theirs)


def together(orders: Iterable[PurchaseOrder]) -> list[PurchaseOrder]:
    """Those that can be on one invoice with the first."""

    def kind(order: PurchaseOrder) -> object:
        return order.company_id, order.vendor_id, order.currency

    distinct = list({order.pk: order for order in orders}.values())
    return [order for order in distinct if kind(order) == kind(distinct[0])][:MAX_ORDERS]


def invoices_numbered(
    number: str, company: Company, vendor: Vendor, currency: str
) -> list[Invoice]:
    """Those that a credit note could correct."""
    return list(correctable(company, vendor, currency).filter(number_key=number_key(number)))


def correctable(company: Company, vendor: Vendor, currency: str) -> QuerySet[Invoice]:
    invoices = Invoice.objects.filter(company=company, vendor=vendor, currency=currency)
    return invoices.filter(kind=InvoiceKind.INVOICE, voided_at=None, total__gt=0, amount_due__gte=0)


def _by_key(orders: QuerySet[PurchaseOrder]) -> dict[str, list[str]]:
    keys: dict[str, list[str]] = {}
    for pk, number in orders.order_by().values_list("pk", "number"):
        keys.setdefault(number_key(number), []).append(str(pk))
    return keys


def _within(
    reference: str, orders: QuerySet[PurchaseOrder], theirs: dict[str, list[str]]
) -> dict[str, PurchaseOrder]:
    """The vendor's own orders, as in "po 0012" or "Your orders PO-0012, PO-0013"."""
    text = reference[:_LONGEST_REFERENCE]
    for words in ([text], _WORD.findall(text)):
        holders = {word: theirs.get(number_key(word), []) for word in words}
        ids = {word: found[0] for word, found in holders.items() if len(found) == 1}
        if ids:
            names = [reference] if len(ids) == 1 else ids
            return {name: orders.get(pk=pk) for name, pk in zip(names, ids.values(), strict=True)}
    return {}

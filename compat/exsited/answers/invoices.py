from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from compat.exsited.answers import values
from compat.exsited.answers.activity import trails_of
from compat.exsited.answers.kpis import payment_kpis
from compat.exsited.answers.values import Json, day, fixed_uuid, flag, moment, text
from compat.extras import Fields, extras_of
from foundation.audit.authors import Door
from foundation.money.formats import plain_amount, plain_number, plain_price
from foundation.money.pricing import tax_of
from invoices.models import Invoice, InvoiceLine, InvoiceOrder
from procurement.models import OrderLine, PurchaseOrder


def render_invoices(invoices: Sequence[Invoice]) -> list[Json]:
    """In a fixed number of queries. An invoice for several orders is shown with the first."""
    orders: dict[UUID, PurchaseOrder] = {}
    links = InvoiceOrder.objects.filter(invoice__in=invoices)
    for link in links.select_related("order__custom_form"):
        orders.setdefault(link.invoice_id, link.order)

    lines = defaultdict(list)
    stored = InvoiceLine.objects.filter(invoice__in=invoices)
    for line in stored.select_related("order_line__warehouse"):
        lines[line.invoice_id].append(line)

    extras = extras_of([order.pk for order in orders.values()], Door.EXSITED)
    trails, payments = trails_of(invoices), payment_kpis(invoices)
    return [
        {
            **_header(invoice, orders.get(invoice.pk), extras.get(invoice.pk, {})),
            **trails[invoice.pk].stamps(invoice),
            "lines": [_line(line, invoice) for line in lines[invoice.pk]],
            "kpis": {
                **payments[invoice.pk],
                "last_amended_on": trails[invoice.pk].last("changed", "linked"),
                "voided_on": moment(invoice.voided_at),
                # An invoice is voided here, and never cancelled, reactivated or deleted.
                **dict.fromkeys(("last_reactivated_on", "last_cancelled_on", "deleted_on"), ""),
            },
            "activity_logs": trails[invoice.pk].logs(),
        }
        for invoice in invoices
    ]


def _status(invoice: Invoice) -> str:
    if invoice.is_void:
        return "VOIDED"
    return "HELD" if invoice.is_held else "ACTIVE"


def _header(invoice: Invoice, order: PurchaseOrder | None, extras: Fields) -> Json:
    currency, includes_tax = invoice.currency, extras.get("price_tax_inclusive")
    if includes_tax is None:
        includes_tax = bool(order and order.prices_include_tax)

    return {
        "origin": order.origin if order else "",
        "custom_objects": [],
        **extras.get("others", {}),
        "status": _status(invoice),
        "discrepancies": [
            {"code": each.code, "message": each.message} for each in invoice.discrepancies
        ],
        "id": invoice.number,
        "note": invoice.comment,
        "custom_form": values.custom_form(order.custom_form if order else None),
        "currency": {
            "id": fixed_uuid(currency),
            "name": currency,
            "link": {"rel": "self", "href": ""},
        },
        "issue_date": day(invoice.issue_date),
        "alternate_issue_date": extras.get("alternate_issue_date", day(invoice.issue_date)),
        "due_date": day(invoice.due_date),
        "alternate_due_date": extras.get("alternate_due_date", day(invoice.due_date)),
        "subtotal": plain_amount(invoice.subtotal, currency),
        "tax": plain_amount(invoice.tax, currency),
        "total": plain_amount(invoice.total, currency),
        "price_tax_inclusive": flag(includes_tax),
        "account_id": invoice.vendor.code if invoice.vendor else "",
        "purchase_order_id": order.number if order else "",
        "custom_attributes": values.attributes(invoice.custom_attributes),
    }


def _line(line: InvoiceLine, invoice: Invoice) -> Json:
    currency, ordered, tax = invoice.currency, line.order_line or OrderLine(), tax_of(line.taxes)
    return {
        "uuid": str(line.pk),
        "version": str(invoice.version),
        "subtotal": plain_amount(line.net, currency),
        "tax": plain_amount(line.tax, currency),
        "total": plain_amount(line.total, currency),
        "accounting_code": ordered.account_code,
        "item_uuid": text(ordered.sku_id),
        "item_id": line.item_code or ordered.item_code,
        "item_name": line.description.partition("\n")[0],
        "item_quantity": plain_number(line.quantity),
        "item_purchase_order_quantity": plain_number(line.quantity),
        "item_uom": line.unit,
        "item_warehouse": text(ordered.warehouse),
        "item_price_snapshot": {"pricing_rule": {"price": plain_price(line.unit_price, currency)}},
        "item_price_tax": {
            "code": tax.code if tax else "",
            "rate": plain_number(tax.rate) if tax else "0",
        },
    }

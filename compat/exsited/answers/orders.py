from collections import defaultdict
from collections.abc import Collection, Sequence
from uuid import UUID

from compat.exsited.answers import values
from compat.exsited.answers.activity import Trail, trails_of
from compat.exsited.answers.kpis import billing_kpis
from compat.exsited.answers.values import Json, day, fixed_uuid, flag, text
from compat.extras import Fields, extras_of
from foundation.audit.authors import Door
from foundation.money.formats import plain_amount, plain_number, plain_price
from foundation.money.pricing import tax_of
from foundation.money.rounding import round_money
from organization.access import Actor
from procurement.models import OrderLine, PurchaseOrder, Status
from procurement.services.stopping import is_stopped


def render_orders(
    orders: Sequence[PurchaseOrder], actor: Actor, *, changed: Collection[UUID | None] = ()
) -> list[Json]:
    """In a fixed number of queries. `changed` holds the ids of lines to mark as changed."""
    extras = extras_of([order.pk for order in orders], Door.EXSITED)
    trails, billing = trails_of(orders), billing_kpis(orders, actor)
    by_id = {order.pk: order for order in orders}

    lines = defaultdict(list)
    stored = OrderLine.objects.filter(order__in=orders)
    for line in stored.select_related("sku", "warehouse"):
        shown = _line(line, by_id[line.order_id], extras.get(line.pk, {}))
        lines[line.order_id].append({**shown, "op": "CHANGE" if line.pk in changed else ""})

    return [
        {
            **_header(order, extras.get(order.pk, {})),
            **trails[order.pk].stamps(order),
            "lines": lines[order.pk],
            "kpis": {**billing[order.pk], **_own_kpis(order, trails[order.pk])},
            "activity_logs": trails[order.pk].logs(),
        }
        for order in orders
    ]


def _status(order: PurchaseOrder) -> str:
    if is_stopped(order):
        return "CANCELLED"
    if order.awaits_buyer:
        return Status.PENDING_APPROVAL.name
    return "ACTIVE" if order.is_issued else Status(order.status).name


def _header(order: PurchaseOrder, extras: Fields) -> Json:
    currency, supplier = order.currency, order.supplier_copy or order.vendor
    return {
        "custom_objects": [],
        **extras,
        "status": _status(order),
        "pending_revision": text(order.pending_revision),
        "id": order.number,
        "company": order.company.code,
        "name": order.title,
        "display_name": extras.get("display_name") or order.title,
        "description": order.description,
        "currency": {"uuid": fixed_uuid(currency), "name": currency, "link": ""},
        "supplier_invoice_id": order.vendor_reference,
        "sale_order_id": order.reference,
        "origin": order.origin,
        "issue_date": day(order.order_date),
        "due_date": day(order.due_date),
        "expected_completion_date": day(order.delivery_date),
        "subtotal": plain_amount(order.subtotal, currency),
        "shipping": plain_amount(order.shipping, currency),
        "tax": plain_amount(order.tax, currency),
        "total": plain_amount(order.total, currency),
        "price_tax_inclusive": flag(order.prices_include_tax),
        "purchase_order_note": order.supplier_note,
        "account_id": order.vendor.code if order.vendor else "",
        "account": {"name": supplier.name if supplier else "", "type": "SUPPLIER"},
        "custom_form": values.custom_form(order.custom_form),
        "custom_attributes": values.attributes(order.custom_attributes),
    }


def _own_kpis(order: PurchaseOrder, trail: Trail) -> Json:
    return {
        "estimated_total": round_money(order.total, order.currency),
        "last_reactivated_on": trail.last("reactivated"),
        # The format's own spelling.
        "last_calcelled_on": trail.last("cancelled", "closed"),
        "last_changed_on": trail.last("changed", "amended"),
        "last_deleted_on": "",
        "issue_date": day(order.order_date),
    }


def _line(line: OrderLine, order: PurchaseOrder, extras: Fields) -> Json:
    currency, quantity, sku_id = order.currency, plain_number(line.quantity), text(line.sku_id)
    name, _break, description = line.description.partition("\n")
    tax, exempt_when_sold = _tax(line), flag(extras.get("tax_exempt_when_sold", False))

    return {
        **extras.get("others", {}),
        "uuid": str(line.pk),
        "version": str(order.revision),
        "subtotal": plain_amount(line.net, currency),
        "tax": plain_amount(line.tax, currency),
        "total": plain_amount(line.total, currency),
        "item_uuid": extras.get("item_uuids", {}).get(sku_id, sku_id),
        "item_id": line.sku.code if line.sku else line.item_code,
        "item_name": name,
        "item_description": description,
        "item_invoice_note": extras.get("item_invoice_note", line.note),
        "purchase_order_note": line.note,
        "item_quantity": extras.get("item_quantities", {}).get(quantity, quantity),
        "item_order_quantity": quantity,
        "discount_amount": plain_amount(line.discount_amount, currency),
        "discount_percent": plain_number(line.discount_percent),
        "item_price_snapshot": {"pricing_rule": _pricing_rule(line, order, extras)},
        "item_purchase_tax_configuration": {
            "purchase_price_is_tax_inclusive": flag(order.prices_include_tax),
            "tax_code": tax,
        },
        "item_price_tax_exempt": flag(not line.tax_code_id and not line.tax),
        "item_price_tax": tax,
        "item_accounting_code": {"cost_of_goods_sold": line.account_code},
        "item_custom_attributes": values.attributes(line.custom_attributes),
        "tax_exempt_when_sold": exempt_when_sold,
        "isTaxExemptWhenSold": exempt_when_sold,
        "rate_option": extras.get("rate_option", ""),
        "item_properties": extras.get("item_properties", {}),
        "item_dimensions": extras.get("item_dimensions", {}),
        "item_serial_or_batch_number": extras.get("item_serial_or_batch_number", ""),
    }


def _pricing_rule(line: OrderLine, order: PurchaseOrder, extras: Fields) -> Json:
    return {
        "uuid": str(line.pk),
        "version": str(order.revision),
        "pricing_version": str(order.revision),
        "price_type": "PER_UNIT_PRICING",
        "price": plain_price(line.unit_price, order.currency),
        "uom": line.unit,
        "warehouse": text(line.warehouse),
        "pricing_level": extras.get("pricing_level", ""),
    }


def _tax(line: OrderLine) -> Json:
    """At the rate that the line was priced with, which may not be today's."""
    tax = tax_of(line.taxes)
    return {
        "uuid": text(line.tax_code_id),
        "code": tax.code if tax else "",
        "rate": plain_number(tax.rate) if tax else "0",
        "link": "",
    }

"""The copies' search texts. Unlike the product's own, they keep repeated words."""

from collections.abc import Sequence

from django.db import connection

from foundation.search.models import SearchText
from invoices.models import InvoiceText
from procurement.models import OrderText

MODELS = (OrderText, InvoiceText)

_ORDER_NUMBERS = """
    (SELECT link.invoice_id, number FROM invoices_invoiceorder link
     JOIN procurement_purchaseorder o ON o.id = link.order_id)
"""


def statements() -> list[str]:
    of_orders = [_gathered("procurement_orderline", "order_id", OrderText.line_fields)]
    of_invoices = [
        _gathered("invoices_invoiceline", "invoice_id", InvoiceText.line_fields),
        _gathered(_ORDER_NUMBERS, "invoice_id", ["number"]),
    ]
    return [
        _filling(OrderText, "procurement_purchaseorder", of_orders),
        _filling(InvoiceText, "invoices_invoice", of_invoices),
    ]


def _gathered(source: str, key: str, columns: Sequence[str]) -> str:
    join = "group_concat" if connection.vendor == "sqlite" else "string_agg"
    words = f"{join}({_spaced(columns)}, ' ')"
    return f"SELECT {key} AS id, {words} AS words FROM {source} AS source GROUP BY {key}"


def _filling(model: type[SearchText], documents: str, parts: list[str]) -> str:
    table = model._meta.db_table
    joins = (f"JOIN ({part}) p{n} ON p{n}.id = d.id" for n, part in enumerate(parts))
    words = [*model.document_fields, *(f"p{n}.words" for n in range(len(parts)))]
    return f"""
        INSERT INTO {table} (document_id, vendor_id, text)
        SELECT d.id, d.vendor_id, lower({_spaced(words)}) FROM {documents} d {" ".join(joins)}
        WHERE d.id NOT IN (SELECT document_id FROM {table})
        ORDER BY d.created_at
    """


def _spaced(columns: Sequence[str]) -> str:
    return " || ' ' || ".join(columns)

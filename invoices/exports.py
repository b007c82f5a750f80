"""Released invoices for the accounting system: a row for each cost allocation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from uuid import UUID

from django.db.models import Prefetch, QuerySet
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from foundation.exports.writers import Cell, export
from foundation.money.pricing import tax_of
from foundation.money.rounding import HUNDRED, ONE, ZERO, convert, exact, settle, spread
from invoices.models import Invoice, InvoiceLine, InvoiceOrder, LineKind
from organization.models import CostCenter
from procurement.models import Allocation, OrderLine, PurchaseOrder

# Another program maps these, so they are never translated.
HEADERS = (
    *("Company", "Vendor code", "Vendor", "Kind", "Number", "Date", "Due", "Payment reference"),
    *("Row type", "Line", "Description", "Order", "Order line"),
    *("Cost center", "Account code", "Expense type", "Ledger code", "Tax code", "Tax rate"),
    *("Currency", "Net", "Tax", "Total"),
    *("Base currency", "Exchange rate", "Base net", "Base tax", "Invoice ID"),
)
_BATCH_SIZE = 200

Allocations = dict[UUID, list[Allocation]]


@dataclass(frozen=True, slots=True)
class Target:
    """Where a part of an invoice is charged."""

    cost_center: CostCenter | None
    order: PurchaseOrder | None = None
    account_code: str = ""


@dataclass(frozen=True, slots=True)
class Posting:
    kind: str
    target: Target
    net: Decimal
    tax: Decimal
    line: InvoiceLine | None = None


def export_allocations(invoices: QuerySet[Invoice], file_format: str) -> HttpResponseBase:
    """Nothing is owed on held and void invoices, and an advance is no cost: all are left out."""
    rows = _rows(invoices.filter(is_counted=True, is_advance=False))
    return export("invoice-allocations", file_format, HEADERS, rows)


def _rows(invoices: QuerySet[Invoice]) -> Iterator[Sequence[Cell]]:
    related = ("company", "vendor", "cost_center", "credits__cost_center")
    # Lines name their orders by id, so that each order is loaded once and not once a line.
    stream = invoices.select_related(*related).prefetch_related(
        Prefetch("lines", InvoiceLine.objects.select_related("order_line")),
        Prefetch("links", InvoiceOrder.objects.select_related("order__cost_center")),
    )
    records = stream.iterator(chunk_size=_BATCH_SIZE)

    while batch := list(islice(records, _BATCH_SIZE)):
        allocations = _allocations_billed_by(batch)
        for invoice in batch:
            postings = list(_postings(invoice, allocations))
            for posting, base in zip(postings, _in_base_currency(invoice, postings), strict=True):
                yield _cells(invoice, posting, base)


def _allocations_billed_by(invoices: Sequence[Invoice]) -> Allocations:
    billed = InvoiceLine.objects.filter(invoice__in=invoices).values("order_line")
    allocations: Allocations = defaultdict(list)
    for each in Allocation.objects.filter(line__in=billed).select_related("cost_center"):
        allocations[each.line_id].append(each)
    return allocations


def _postings(invoice: Invoice, allocations: Allocations) -> Iterator[Posting]:
    sign, currency = invoice.sign, invoice.currency
    lines, links = list(invoice.lines.all()), list(invoice.links.all())
    orders = {link.order_id: link.order for link in links}
    own = _own_target(invoice, links)

    for line in lines:
        shares = [(own, ONE)]
        if ordered := line.order_line:
            shares = _line_shares(ordered, orders[ordered.order_id], allocations[ordered.pk])
        elif line.kind == LineKind.CHARGE:
            shares = _shipping_shares(links, own) or shares

        targets, weights = zip(*shares, strict=True)
        nets, taxes = (spread(sign * each, weights, currency) for each in (line.net, line.tax))
        for target, net, tax in zip(targets, nets, taxes, strict=True):
            yield Posting(line.kind, target, net, tax, line)

    # The supplier's stated totals stand, even where its own lines come to something else.
    tax = invoice.tax - sum((line.tax for line in lines), ZERO)
    net = invoice.total - tax - sum((line.total for line in lines), ZERO)
    if net or tax:
        yield Posting("difference", own, sign * net, sign * tax)
    if invoice.rounding:
        yield Posting("rounding", own, sign * invoice.rounding, ZERO)


def _own_target(invoice: Invoice, links: Sequence[InvoiceOrder]) -> Target:
    """For what no order line accounts for."""
    order = links[0].order if len(links) == 1 else None
    corrected = invoice.credits.cost_center if invoice.credits else None
    return Target(invoice.cost_center or corrected or (order.cost_center if order else None), order)


def _line_shares(
    line: OrderLine, order: PurchaseOrder, allocations: Sequence[Allocation]
) -> list[tuple[Target, Decimal]]:
    """An invoice's line is divided as its order line is, whatever quantity and price it bills."""
    shares = [
        (
            Target(
                each.cost_center or order.cost_center, order, each.account_code or line.account_code
            ),
            _weight(each, line),
        )
        for each in allocations
    ]
    with exact():
        rest = (abs(line.net) or HUNDRED) - sum((weight for _target, weight in shares), ZERO)
    if rest > 0:
        shares.append((Target(order.cost_center, order, line.account_code), rest))
    return shares


def _weight(allocation: Allocation, line: OrderLine) -> Decimal:
    """A line that was ordered free of charge has only its percentages to go by."""
    return abs(allocation.net) if line.net else allocation.percent or ZERO


def _shipping_shares(links: Sequence[InvoiceOrder], own: Target) -> list[tuple[Target, Decimal]]:
    return [
        (Target(link.order.cost_center or own.cost_center, link.order), abs(link.shipping))
        for link in links
        if link.shipping
    ]


def _in_base_currency(invoice: Invoice, postings: Sequence[Posting]) -> list[Sequence[Cell]]:
    """Net and tax for each posting. The whole is converted and then divided, so it adds up."""
    rate, currency = invoice.exchange_rate, invoice.company.currency
    if rate is None:
        return [(None, None)] * len(postings)

    amounts = [amount for each in postings for amount in (each.net, each.tax)]
    with exact():
        whole = convert(sum(amounts, ZERO), rate, currency)
        parts = settle(whole, [amount * rate for amount in amounts], currency)
    return list(zip(parts[::2], parts[1::2], strict=True))


def _cells(invoice: Invoice, posting: Posting, base: Sequence[Cell]) -> Sequence[Cell]:
    assert invoice.vendor
    line, target, order = posting.line, posting.target, posting.target.order
    ordered = line.order_line if line else None
    tax = tax_of(line.taxes) if line else None
    remark = _("Rounding") if posting.kind == "rounding" else _("Stated total less the lines")

    return (
        *(invoice.company.code, invoice.vendor.code, invoice.vendor.name, invoice.kind),
        *(invoice.number, invoice.issue_date, invoice.due_date, invoice.payment_reference),
        posting.kind,
        *((line.position, line.description) if line else (None, remark)),
        order.number if order else None,
        ordered.position if ordered else None,
        target.cost_center.code if target.cost_center else None,
        target.account_code,
        ordered.expense_type if ordered else None,
        order.ledger_code if order else None,
        *((tax.code, tax.rate) if tax else (None, None)),
        *(invoice.currency, posting.net, posting.tax, posting.net + posting.tax),
        *(invoice.company.currency, invoice.exchange_rate, *base, str(invoice.pk)),
    )

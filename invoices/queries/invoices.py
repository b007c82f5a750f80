from collections.abc import Sequence
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from foundation.records.queries import find
from foundation.search.queries import searched
from invoices.models import (
    Invoice,
    InvoiceLine,
    InvoiceOrder,
    InvoiceText,
    MatchStatus,
)
from invoices.models.invoices import IS_CREDIT
from invoices.tallies import Tallies, billed_on, tally
from organization.access import Actor
from organization.roles import Permission
from procurement.models import PurchaseOrder
from procurement.queries.approvals import steps_awaiting

_ARRIVED = ("file", "supplier")


def invoices_visible_to(actor: Actor) -> QuerySet[Invoice]:
    """The one query behind every route to an invoice, its files and payments included."""
    invoices = actor.narrow(Invoice.objects.all(), Permission.VIEW_INVOICES, by="company")
    return invoices.select_related("company", "vendor")


def in_full(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """With everything that one invoice's page or snapshot reads, apart from its lines."""
    return invoices.select_related(
        "credits", "replaces", "cost_center", "entered_by", "accepted_by"
    )


def get_invoice(invoice_id: UUID, *, actor: Actor) -> Invoice:
    """An invoice with lines that belong to the same version of it."""
    while True:
        invoice = find(in_full(invoices_visible_to(actor)), invoice_id)
        invoice.line_list, invoice.link_list  # noqa: B018 - between two looks at the version
        if Invoice.objects.filter(pk=invoice_id, version=invoice.version).exists():
            return invoice


def orders_of(invoice: Invoice) -> list[PurchaseOrder]:
    ids = [link.order_id for link in invoice.link_list]
    orders = PurchaseOrder.objects.select_related("company", "vendor").in_bulk(ids)
    return [orders[pk] for pk in ids]


def of_order(invoices: QuerySet[Invoice], order: PurchaseOrder) -> QuerySet[Invoice]:
    return invoices.filter(links__order=order)


def held(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """The work queue, oldest first."""
    waiting = invoices.filter(match_status=MatchStatus.HELD, voided_at=None)
    return waiting.order_by("created_at", "id")


def inbox(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """Held invoices that a clerk has yet to give a vendor, a number, an order or its lines."""
    has_order = Exists(InvoiceOrder.objects.filter(invoice=OuterRef("pk")))
    loose = InvoiceLine.objects.filter(invoice=OuterRef("pk"), kind="item", order_line=None)
    has_lines = Exists(InvoiceLine.objects.filter(invoice=OuterRef("pk")))
    has_loose = Exists(loose) & Q(is_advance=False)
    arrived_unlinked = Q(source__in=_ARRIVED) & (~has_order | ~has_lines | has_loose)
    return held(invoices).filter(Q(vendor=None) | Q(number="") | arrived_unlinked)


def needs_linking(invoice: Invoice) -> bool:
    """`inbox` for one invoice, which need not be stored."""
    lines = invoice.line_list
    has_loose = any(line.kind == "item" and not line.order_line_id for line in lines)
    arrived_unlinked = invoice.source in _ARRIVED and (
        not invoice.link_list or not lines or (has_loose and not invoice.is_advance)
    )
    return invoice.is_held and (not invoice.vendor_id or not invoice.number or arrived_unlinked)


def unpaid(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """Released invoices that we still owe something on."""
    return invoices.filter(~IS_CREDIT, is_counted=True).exclude(outstanding=0)


def unused_credits(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    return invoices.filter(IS_CREDIT, is_counted=True).exclude(outstanding=0)


def awaiting(invoices: QuerySet[Invoice], actor: Actor) -> QuerySet[Invoice]:
    """Those whose acceptance waits for the actor's decision."""
    record_ids = steps_awaiting(actor).values("approval__record_id")
    return invoices.filter(awaits_approval=True, pk__in=record_ids)


def corrections_of(invoice: Invoice) -> QuerySet[Invoice]:
    """The credit notes that name it and are in force."""
    notes = Invoice.objects.filter(credits=invoice.pk, voided_at=None)
    return notes.exclude(match_status=MatchStatus.HELD).order_by("created_at", "id")


def left_to_credit(invoice: Invoice, *, besides: Invoice | None = None) -> Tallies:
    """What an invoice bills, net of its credit notes."""
    notes = corrections_of(invoice).exclude(pk=besides.pk) if besides else corrections_of(invoice)
    return tally(InvoiceLine.objects.filter(Q(invoice=invoice) | Q(invoice__in=notes)))


def billed_without(orders: Sequence[PurchaseOrder], originals: Sequence[Invoice]) -> Tallies:
    """What will count once a correction has replaced `originals`."""
    gone = Q(invoice__in=originals) | Q(invoice__credits__in=originals)
    lines = InvoiceLine.objects.filter(order_line__order__in=orders, invoice__is_counted=True)
    return tally(lines.exclude(gone), in_order_currency=True) if originals else billed_on(orders)


def search_invoices(invoices: QuerySet[Invoice], text: str) -> QuerySet[Invoice]:
    return searched(invoices, InvoiceText, text)

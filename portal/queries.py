"""All that a supplier learns about its invoices."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db import models
from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from invoices.models import Invoice, InvoiceOrder, Source
from invoices.queries.invoices import needs_linking, of_order
from procurement.models import PurchaseOrder


class InvoiceState(models.TextChoices):
    RECEIVED = "received", _("Received")
    CHECKING = "checking", _("Being checked")
    TO_PAY = "to_pay", _("Approved for payment")
    PARTLY_PAID = "partly_paid", _("Partly paid")
    PAID = "paid", _("Paid")
    CREDITED = "used", _("Credited")
    NOT_ACCEPTED = "void", _("Not accepted")


@dataclass(frozen=True, slots=True)
class InvoiceStanding:
    title: str
    received_at: datetime
    # None until someone has read it, and for an invoice that also bills other orders.
    total: Decimal | None
    currency: str
    state: InvoiceState
    paid_on: date | None


def invoices_of(order: PurchaseOrder) -> QuerySet[Invoice]:
    """The vendor's own, and what came through the link and has no vendor yet."""
    came_by_link = Q(source=Source.SUPPLIER)
    invoices = of_order(Invoice.objects.all(), order)
    invoices = invoices.filter(Q(vendor=order.vendor_id) | (came_by_link & Q(vendor=None)))
    # A clerk's slip that was voided is no news to the supplier.
    return invoices.filter(Q(voided_at=None) | came_by_link)


def invoice_standings(order: PurchaseOrder) -> list[InvoiceStanding]:
    others = InvoiceOrder.objects.filter(invoice=OuterRef("pk")).exclude(order=order)
    in_money = Q(payments__reversed_at=None, payments__credit_note=None)
    invoices = invoices_of(order).annotate(
        is_shared=Exists(others), last_paid_on=Max("payments__paid_on", filter=in_money)
    )

    return [
        InvoiceStanding(
            title=invoice.title if invoice.number else _file_name(invoice),
            received_at=invoice.created_at,
            total=invoice.total if invoice.number and not invoice.is_shared else None,
            currency=invoice.currency,
            state=_state(invoice, invoice.last_paid_on),
            paid_on=None if invoice.is_credit else invoice.last_paid_on,
        )
        for invoice in invoices.select_related("original__file").order_by("-created_at")
    ]


def _state(invoice: Invoice, last_paid_on: date | None) -> InvoiceState:
    if invoice.is_void:
        return InvoiceState.NOT_ACCEPTED
    if not invoice.is_counted:
        return InvoiceState.RECEIVED if needs_linking(invoice) else InvoiceState.CHECKING
    if invoice.is_credit:
        return InvoiceState.CREDITED

    if invoice.outstanding:
        return InvoiceState.PARTLY_PAID if last_paid_on else InvoiceState.TO_PAY
    is_credited_in_full = invoice.is_settled_in_part and not last_paid_on
    return InvoiceState.CREDITED if is_credited_in_full else InvoiceState.PAID


def _file_name(invoice: Invoice) -> str:
    """Only a name that the supplier gave."""
    if invoice.source == Source.SUPPLIER and hasattr(invoice, "original"):
        return invoice.original.file.name
    return invoice.get_kind_display()

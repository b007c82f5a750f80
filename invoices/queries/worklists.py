"""What a clerk could take up next."""

from django.db.models import F, Q, QuerySet

from invoices.models import Invoice
from invoices.queries.invoices import held, unpaid, unused_credits
from organization.models import Company
from procurement.models import Progress, PurchaseOrder, Status
from vendors.models import Vendor


def past_due(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    """Unpaid after their due date, by their own company's calendar. The longest overdue first."""
    is_late = Q(pk__in=[])
    for company in Company.objects.only("timezone"):
        is_late |= Q(company=company, due_date__lt=company.today())
    return unpaid(invoices).filter(is_late).order_by("due_date", "id")


def by_due_date(invoices: QuerySet[Invoice]) -> QuerySet[Invoice]:
    return invoices.order_by(F("due_date").asc(nulls_last=True), "created_at", "id")


def next_held(invoices: QuerySet[Invoice], *, after: Invoice) -> Invoice | None:
    """The next in the work queue. After its end comes its beginning."""
    others = held(invoices).exclude(pk=after.pk)
    is_later = Q(created_at__gt=after.created_at) | Q(created_at=after.created_at, id__gt=after.pk)
    return others.filter(is_later).first() or others.first()


def counterparts_of(invoice: Invoice) -> QuerySet[Invoice]:
    """The credits that could settle an invoice, or the invoices that a credit could settle."""
    peers = Invoice.objects.filter(
        company=invoice.company_id, vendor=invoice.vendor_id, currency=invoice.currency
    )
    return by_due_date(unpaid(peers) if invoice.is_credit else unused_credits(peers))


def orders_to_bill(
    orders: QuerySet[PurchaseOrder], vendor: Vendor, *, for_credit: bool
) -> QuerySet[PurchaseOrder]:
    """A vendor's orders that an invoice, or a credit note, is likely to be about."""
    issued = orders.filter(
        vendor=vendor, status__in=[Status.APPROVED, Status.ORDERED, Status.CLOSED]
    )
    return issued.exclude(billing_status=Progress.NONE if for_credit else Progress.FULL)

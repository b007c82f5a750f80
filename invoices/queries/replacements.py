"""Which invoices a corrected invoice takes the place of."""

from uuid import UUID

from django.db.models import Sum
from django.utils.translation import gettext as _

from foundation.errors import Conflict
from invoices.models import Invoice, MatchStatus, Source


def ancestors_of(invoice: Invoice) -> list[Invoice]:
    """What it replaces, what that replaced, and so on."""
    found: list[Invoice] = []
    earlier_id = invoice.replaces_id
    while earlier_id and earlier_id != invoice.pk:
        found.append(Invoice.objects.get(pk=earlier_id))
        earlier_id = found[-1].replaces_id
    return found


def versions_before(invoice: Invoice) -> list[Invoice]:
    """Its ancestors, and their other corrections that came first or have gone through."""
    versions = ancestors_of(invoice)
    parents = versions
    while parents:
        known = [invoice.pk, *(each.pk for each in versions)]
        parents = list(Invoice.objects.filter(replaces__in=parents).exclude(pk__in=known))
        versions = [*versions, *(each for each in parents if _is_ahead(each, of=invoice))]
    return versions


def to_be_replaced(invoice: Invoice) -> list[Invoice]:
    """The earlier versions that still stand, and so would be paid beside it."""
    return [
        each
        for each in versions_before(invoice)
        if not each.is_void and (_shares_number(each, invoice) or not _is_wholly_credited(each))
    ]


def replacement_obstacle(invoice: Invoice, originals: list[Invoice]) -> Conflict | None:
    for original in originals:
        if note := original.credit_notes.filter(voided_at=None).first():
            message = _("%(note)s corrects %(original)s. Void it first, or void this invoice.")
            words = {"note": note.title, "original": original.title}
            return Conflict("invoice_has_credit_notes", message % words)

        if original.is_credit:
            message = _("%s has become a credit, so it cannot be replaced. Correct this invoice.")
            return Conflict("wrong_status", message % original.title)

        dropped = _order_ids(original) - _order_ids(invoice)
        if dropped and is_paid(original):
            message = _("%s was paid for an order that this does not bill. Reverse that first.")
            return Conflict("invoice_paid", message % original.title)

        is_alike = (original.currency, original.vendor_id) == (invoice.currency, invoice.vendor_id)
        if not is_alike and is_paid(original):
            message = _("%s was paid in another currency or to another vendor. Reverse that first.")
            return Conflict("invoice_paid", message % original.title)
    return None


def is_paid(invoice: Invoice) -> bool:
    return invoice.payments.filter(reversed_at=None).exists()


def surpluses_without_order(invoice: Invoice) -> list[Invoice]:
    """What earlier corrections left overpaid, and no order can set against this one."""
    surpluses = Invoice.objects.filter(
        source=Source.CARRIED,
        voided_at=None,
        links=None,
        credit_notes=None,
        payments__carried_from__invoice__in=versions_before(invoice),
    )
    return list(surpluses.distinct())


def _order_ids(invoice: Invoice) -> set[UUID]:
    return {link.order_id for link in invoice.link_list}


def _is_ahead(other: Invoice, *, of: Invoice) -> bool:
    is_released = other.match_status != MatchStatus.HELD
    return other.is_void or is_released or other.created_at < of.created_at


def _shares_number(one: Invoice, other: Invoice) -> bool:
    return (one.number_key, one.year) == (other.number_key, other.year)


def _is_wholly_credited(invoice: Invoice) -> bool:
    """Many suppliers cancel an invoice with a credit note before they send its correction."""
    notes = invoice.credit_notes.filter(voided_at=None).exclude(match_status=MatchStatus.HELD)
    credited = notes.aggregate(total=Sum("total"))["total"]
    return credited is not None and credited >= invoice.total

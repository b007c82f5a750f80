"""The same invoice, or what looks like it, a second time."""

import unicodedata

from django.db.models import Q, QuerySet

from invoices.models import Invoice


def number_key(number: str) -> str:
    """Without case, spaces or punctuation. A number that is all punctuation stays as it is."""
    folded = unicodedata.normalize("NFKC", number).casefold()
    return "".join(filter(str.isalnum, folded)) or folded


def duplicate_of(invoice: Invoice) -> Invoice | None:
    if not invoice.number:
        return None
    return _peers(invoice).filter(number_key=invoice.number_key, year=invoice.year).first()


def lookalike_of(invoice: Invoice) -> Invoice | None:
    """An earlier one with this number in another year, or with this order, date and total."""
    if not invoice.number:
        return None

    order_ids = [link.order_id for link in invoice.link_list]
    same_facts = Q(links__order__in=order_ids, issue_date=invoice.issue_date, total=invoice.total)
    peers = _peers(invoice).filter(Q(number_key=invoice.number_key) | same_facts)
    # Of two that wait, only the later is suspect. One that has gone through always comes first.
    is_ahead = Q(created_at__lt=invoice.created_at) | ~Q(match_status="held")
    return peers.filter(is_ahead).order_by("created_at").first()


def _peers(invoice: Invoice) -> QuerySet[Invoice]:
    if invoice.vendor_id is None:
        return Invoice.objects.none()
    peers = Invoice.objects.filter(vendor=invoice.vendor_id, kind=invoice.kind, voided_at=None)
    return peers.exclude(pk=invoice.pk)

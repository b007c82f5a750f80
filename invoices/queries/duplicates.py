"""The same invoice, or what looks like it, a second time."""

import unicodedata

from django.db.models import Q, QuerySet

from invoices.models import Invoice
from invoices.queries.replacements import versions_before
from vendors.twins import twins_of


def number_key(number: str) -> str:
    """Without case, spaces or punctuation. A number that is all punctuation stays as it is."""
    folded = unicodedata.normalize("NFKC", number).casefold()
    return "".join(filter(str.isalnum, folded)) or folded


def duplicate_of(invoice: Invoice) -> Invoice | None:
    """A correction may have the number of the invoice that it replaces."""
    if not invoice.number:
        return None
    same = _peers(invoice).filter(number_key=invoice.number_key, year=invoice.year)
    return _apart_from_versions(same, invoice).first()


def lookalike_of(invoice: Invoice) -> Invoice | None:
    """One that came first and may be the same debt.

    It has this number in another year or from a twin of the vendor, or has this order, date and
    total, or replaces an invoice with this number.
    """
    if not invoice.number or invoice.vendor is None:
        return None

    order_ids = [link.order_id for link in invoice.link_list]
    same_facts = Q(links__order__in=order_ids, issue_date=invoice.issue_date, total=invoice.total)
    same_facts &= Q(is_advance=invoice.is_advance)
    corrections = _peers(invoice).filter(company=invoice.company_id).exclude(replaces_number="")
    named = corrections.order_by().values_list("pk", "replaces_number")
    replaces_it = Q(pk__in=[pk for pk, text in named if number_key(text) == invoice.number_key])
    peers = _peers(invoice).filter(Q(number_key=invoice.number_key) | same_facts | replaces_it)

    # Of two that wait, only the later is suspect. One that has gone through always comes first.
    is_ahead = Q(created_at__lt=invoice.created_at) | ~Q(match_status="held")
    own = _apart_from_versions(peers, invoice).filter(is_ahead).order_by("created_at").first()
    if own:
        return own

    namesakes = Invoice.objects.filter(
        is_ahead, number_key=invoice.number_key, kind=invoice.kind, voided_at=None
    )
    namesakes = namesakes.exclude(vendor=invoice.vendor).exclude(pk=invoice.pk)
    if not namesakes.exists():
        return None
    return namesakes.filter(vendor__in=twins_of(invoice.vendor)).order_by("created_at").first()


def _apart_from_versions(invoices: QuerySet[Invoice], invoice: Invoice) -> QuerySet[Invoice]:
    earlier = [each.pk for each in versions_before(invoice)]
    return invoices.exclude(pk__in=earlier).exclude(replaces=invoice.pk)


def _peers(invoice: Invoice) -> QuerySet[Invoice]:
    if invoice.vendor_id is None:
        return Invoice.objects.none()
    peers = Invoice.objects.filter(vendor=invoice.vendor_id, kind=invoice.kind, voided_at=None)
    return peers.exclude(pk=invoice.pk)

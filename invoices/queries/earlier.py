"""What had been invoiced before an invoice came."""

from django.db.models import Max

from foundation.audit.models import AuditEntry
from invoices.models import Invoice, InvoiceLine, MatchStatus
from invoices.tallies import Tallies, tally

# A released invoice is fixed, so the last of these in its trail is what let it through.
_RELEASES = ("created", "changed", "linked", "released", "accepted", "approved", "counted")


def billed_earlier(invoice: Invoice) -> Tallies:
    """By order line. A held invoice comes after all that count; a released one keeps its turn."""
    order_ids = [link.order_id for link in invoice.link_list]
    others = Invoice.objects.filter(links__order__in=order_ids, is_counted=True)
    ids = set(others.exclude(pk=invoice.pk).values_list("pk", flat=True))

    if ids and invoice.match_status != MatchStatus.HELD:
        entries = AuditEntry.objects.filter(record_id__in=[*ids, invoice.pk], action__in=_RELEASES)
        released = dict(entries.order_by().values_list("record_id").annotate(Max("at")))
        ids = {pk for pk in ids if released[pk] < released[invoice.pk]}

    # A credit note comes after the invoice that it corrects, even while that is held.
    if invoice.credits_id:
        ids.add(invoice.credits_id)
    return tally(InvoiceLine.objects.filter(invoice__in=ids))

"""Invoices follow a vendor that is merged. Their figures and states stay as they are."""

from collections.abc import Iterator
from uuid import UUID

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from invoices.models import Invoice, InvoiceText
from invoices.queries.invoices import invoices_visible_to
from invoices.services.storage import lock_payables
from organization.models import Company
from vendors.merging import Follower, Merge

_MOST_NAMED = 5


def _lock(vendor_id: UUID) -> None:
    """Of every company, since any may be entering the vendor's first invoice."""
    for company in Company.objects.order_by("pk"):
        lock_payables(company)


def _obstacles(merge: Merge) -> Iterator[str]:
    live = Invoice.objects.filter(voided_at=None).exclude(number="")
    same = {name: OuterRef(name) for name in ("number_key", "kind", "year")}
    on_both = live.filter(Exists(live.filter(vendor=merge.kept, **same)), vendor=merge.old)

    visible = invoices_visible_to(merge.actor)
    also_seen = Exists(visible.filter(vendor=merge.kept, voided_at=None, **same))
    named = on_both.filter(also_seen, pk__in=visible.values("pk"))

    for invoice in named.order_by("issue_date")[:_MOST_NAMED]:
        message = _("%(title)s of %(year)d is entered on both vendors. Void one of the two first.")
        yield message % {"title": invoice.title, "year": invoice.year}
    if on_both.exclude(pk__in=named.values("pk")).exists():
        yield _(
            "An invoice that is not yours to see is entered on both vendors. Ask someone who sees "
            "the invoices of all companies to merge them."
        )


def _effects(merge: Merge) -> Iterator[str]:
    if count := invoices_visible_to(merge.actor).filter(vendor=merge.old).count():
        yield (
            ngettext(
                "%d invoice or credit note moves, with its payments.",
                "%d invoices and credit notes move, with their payments.",
                count,
            )
            % count
        )


def _move(merge: Merge) -> None:
    for invoice in merge.records_of_old(Invoice.objects.all()):
        with merge.moving(invoice):
            invoice.vendor = merge.kept
    InvoiceText.objects.filter(vendor=merge.old).update(vendor=merge.kept)


FOLLOWER = Follower(
    rank=10,
    links=("invoices.Invoice.vendor", "invoices.InvoiceText.vendor"),
    lock=_lock,
    obstacles=_obstacles,
    effects=_effects,
    move=_move,
)

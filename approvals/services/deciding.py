"""Approving and rejecting, one document or several."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from approvals.queries.waiting import Document, find_document, title_of
from foundation.errors import Invalid, Refusal
from foundation.records.comments import clean_comment
from invoices.models import Invoice, InvoiceOrder
from invoices.queries.invoices import invoices_visible_to
from invoices.services.acceptance import approve_invoice, reject_invoice
from invoices.services.storage import lock_orders, lock_payables
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from procurement.queries.orders import orders_visible_to
from procurement.services.submission import approve_order, reject_order

MAX_AT_ONCE = 100


@dataclass(frozen=True, slots=True)
class Seen:
    """A document, at the version that the approver was shown."""

    id: UUID
    version: int


@dataclass(frozen=True, slots=True)
class Outcome:
    id: UUID
    title: str
    refusal: Refusal | None = None
    # True if the approval counted, and somebody else's is still needed.
    still_waits: bool = False


def approve(document: Document, *, actor: Actor, version: int, comment: str = "") -> Document:
    service = approve_invoice if isinstance(document, Invoice) else approve_order
    return service(document.pk, actor=actor, version=version, comment=comment)


def reject(document: Document, *, actor: Actor, version: int, reason: str) -> Document:
    service = reject_invoice if isinstance(document, Invoice) else reject_order
    return service(document.pk, actor=actor, version=version, reason=reason)


def require_approver(actor: Actor) -> None:
    """A key may have the scope for only one kind of document."""
    if not actor.can(Permission.APPROVE_INVOICES):
        actor.require(Permission.APPROVE)


@transaction.atomic
def approve_several(documents: Sequence[Seen], *, actor: Actor, comment: str = "") -> list[Outcome]:
    """An outcome for each, in the order given. A refusal of one leaves the others approved."""
    require_approver(actor)
    if not 1 <= len(documents) <= MAX_AT_ONCE:
        message = _("Choose from 1 to %d documents.") % MAX_AT_ONCE
        raise Invalid.field("documents", "out_of_range", message)
    if len({each.id for each in documents}) < len(documents):
        raise Invalid.field("documents", "duplicate", _("Name each document only once."))
    comment = clean_comment(comment, "comment")

    _lock_all([each.id for each in documents], actor)
    return [_attempt(each, actor, comment) for each in documents]


def _lock_all(ids: list[UUID], actor: Actor) -> None:
    """In the order that every service keeps, and not the caller's, which could deadlock."""
    invoices = invoices_visible_to(actor).filter(pk__in=ids)
    for company in Company.objects.filter(pk__in=invoices.values("company")).order_by("pk"):
        lock_payables(company)

    # A draft may be deleted meanwhile, and cannot be approved anyway.
    orders = orders_visible_to(actor).filter(pk__in=ids, submitted_at__isnull=False)
    billed = InvoiceOrder.objects.filter(invoice__in=invoices).values_list("order", flat=True)
    lock_orders([*orders.values_list("pk", flat=True), *billed])


def _attempt(seen: Seen, actor: Actor, comment: str) -> Outcome:
    title = ""
    try:
        document = find_document(seen.id, actor)
        title = title_of(document)
        document = approve(document, actor=actor, version=seen.version, comment=comment)
    except Refusal as refusal:
        return Outcome(seen.id, title, refusal)
    return Outcome(seen.id, title, still_waits=document.awaits_approval)

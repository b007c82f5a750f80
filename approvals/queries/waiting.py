"""Documents that wait for approval, whatever their kind."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.errors import Conflict, NotFound, Refusal
from invoices.models import Invoice
from invoices.queries.invoices import invoices_visible_to
from organization.access import Actor
from organization.queries import companies_of
from organization.roles import Permission
from procurement.models import (
    Amendment,
    AmendmentState,
    Approval,
    ApprovalState,
    ApprovalStep,
    PurchaseOrder,
    Status,
)
from procurement.queries import approvals as rules
from procurement.queries.approvals import Decider
from procurement.queries.orders import orders_visible_to

Document = PurchaseOrder | Invoice


class Kind(models.TextChoices):
    ORDER = "order", _("Order")
    AMENDMENT = "amendment", _("Amendment")
    INVOICE = "invoice", _("Invoice")


class Show(models.TextChoices):
    TO_APPROVE = "to_approve", _("To approve")
    MINE = "mine", _("Waiting for others")
    STUCK = "stuck", _("Stuck")


@dataclass(frozen=True, slots=True)
class Waiting:
    approval: Approval
    document: Document
    amendment: Amendment | None = None

    def __str__(self) -> str:
        return title_of(self.document)

    def get_absolute_url(self) -> str:
        return reverse("approvals:decide", args=[self.document.pk])

    @property
    def kind(self) -> Kind:
        if isinstance(self.document, Invoice):
            return Kind.INVOICE
        return Kind.AMENDMENT if self.amendment else Kind.ORDER

    @property
    def total(self) -> Decimal:
        """In the document's currency, as approving would leave it."""
        return self.amendment.total_after if self.amendment else self.document.total

    @property
    def since(self) -> datetime:
        """When the open step's turn came."""
        opened = min((step.number for step in rules.open_steps(self.approval)), default=0)
        earlier = [step.decided_at for step in self.approval.steps.all() if step.number < opened]
        return max(filter(None, earlier), default=self.approval.created_at)

    @property
    def day(self) -> date:
        return self.since.astimezone(self.approval.company.zone).date()

    @property
    def people(self) -> list[Decider]:
        return rules.waiting_for(self.approval)

    @property
    def stuck_steps(self) -> list[ApprovalStep]:
        return rules.stuck_steps(self.approval)

    def obstacle(self, actor: Actor, *, approving: bool) -> Refusal | None:
        is_invoice = self.kind == Kind.INVOICE
        needed = Permission.APPROVE_INVOICES if is_invoice else Permission.APPROVE
        return actor.refusal(needed) or rules.decision_obstacle(
            self.approval, actor.user, approving=approving
        )


def title_of(document: Document) -> str:
    if isinstance(document, Invoice):
        return document.title
    if document.pending_revision:
        words = {"order": document, "revision": document.pending_revision}
        return gettext("%(order)s, revision %(revision)d") % words
    return str(document)


def find_document(document_id: UUID, actor: Actor) -> Document:
    order = orders_visible_to(actor).filter(pk=document_id).first()
    if document := order or invoices_visible_to(actor).filter(pk=document_id).first():
        return document
    raise NotFound("not_found", gettext("There is no such document, or it is not yours to see."))


def pending_visible_to(actor: Actor) -> QuerySet[Approval]:
    """Oldest first. A cancelled order keeps its approval, and waits for nobody."""
    is_undecided = Q(status=Status.PENDING_APPROVAL) | Q(pending_revision__isnull=False)
    orders = orders_visible_to(actor).filter(is_undecided, pk=OuterRef("record_id"))
    invoices = invoices_visible_to(actor).filter(awaits_approval=True, pk=OuterRef("record_id"))
    return Approval.objects.filter(Exists(orders) | Exists(invoices), state=ApprovalState.PENDING)


def narrowed(pending: QuerySet[Approval], show: str, actor: Actor) -> QuerySet[Approval]:
    if show == Show.TO_APPROVE:
        return pending.filter(pk__in=rules.steps_awaiting(actor).values("approval"))
    if show == Show.MINE:
        return pending.filter(barred=actor.user)

    is_stuck = Q(pk__in=[])
    for company in companies_of(actor):
        is_stuck |= Q(pk__in=rules.steps_stuck_in(company).values("approval"))
    return pending.filter(is_stuck)


def worklist(show: Show, actor: Actor) -> QuerySet[Approval]:
    return rules.with_people(narrowed(pending_visible_to(actor), show, actor))


def with_documents(approvals: Iterable[Approval]) -> list[Waiting]:
    """The approvals should come `with_people`."""
    by_record = {approval.record_id: approval for approval in approvals}
    documents: dict[UUID, Document] = {
        **PurchaseOrder.objects.select_related("vendor").in_bulk(by_record),
        **Invoice.objects.select_related("vendor").in_bulk(by_record),
    }
    proposed = Amendment.objects.filter(order__in=list(by_record), state=AmendmentState.PENDING)
    amendments = {each.order_id: each for each in proposed.select_related("created_by")}
    return [Waiting(each, documents[pk], amendments.get(pk)) for pk, each in by_record.items()]


def waiting_on(document: Document, actor: Actor) -> Waiting:
    pending = rules.with_people(pending_visible_to(actor).filter(record_id=document.pk))
    if found := with_documents(pending):
        return found[0]
    raise Conflict("wrong_status", gettext("%s is not waiting for approval.") % title_of(document))

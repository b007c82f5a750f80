from dataclasses import dataclass
from uuid import UUID

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Upper

from foundation.records.queries import not_found
from foundation.search.queries import searched
from foundation.sql.prepared import prepared
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from procurement.models import OrderText, Progress, PurchaseOrder, Status
from procurement.models.choices import ISSUED
from procurement.models.deliveries import TROUBLED
from procurement.queries.approvals import steps_awaiting


@dataclass(frozen=True, slots=True)
class _Reach:
    """The orders that an actor may see. None is no limit."""

    company_ids: frozenset[UUID] | None
    raised_by: UUID | None
    order_ids: frozenset[UUID] | None

    @classmethod
    def of(cls, actor: Actor) -> "_Reach":
        return cls(
            actor.company_ids if actor.can(Permission.VIEW_OWN_ORDERS) else frozenset(),
            None if actor.can(Permission.VIEW_ALL_ORDERS) else actor.user_id,
            actor.record_ids,
        )

    def orders(self) -> QuerySet[PurchaseOrder]:
        orders = PurchaseOrder.objects.all()
        if self.company_ids is not None:
            orders = orders.filter(company__in=self.company_ids)
        if self.raised_by:
            orders = orders.filter(created_by=self.raised_by)
        if self.order_ids is not None:
            orders = orders.filter(pk__in=self.order_ids)
        return orders.select_related("company", "vendor", "cost_center", "created_by")


def orders_visible_to(actor: Actor) -> QuerySet[PurchaseOrder]:
    """The one query behind every route to an order, its files included."""
    return _Reach.of(actor).orders()


def in_full(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """With everything that one order's page, snapshot or edit reads, apart from its lines."""
    return orders.select_related(
        "vendor__tax_code", "shipping_tax_code", "submitted_by", "custom_form"
    )


def get_order(order_id: UUID, *, actor: Actor) -> PurchaseOrder:
    """An order with lines that belong to the same version of it."""
    while True:
        order = find_order(order_id, actor=actor)
        order.line_list  # noqa: B018 - loaded now, between two looks at the version
        if _at_version(order.pk, order.version):
            return order


def find_order(order_id: UUID, *, actor: Actor) -> PurchaseOrder:
    """In full, but with its lines left to be loaded when they are asked for."""
    if found := _in_reach(UUID(str(order_id)), reach=_Reach.of(actor)):
        return found[0]
    raise not_found(PurchaseOrder)


@prepared
def _in_reach(order_id: UUID, *, reach: _Reach) -> QuerySet[PurchaseOrder]:
    return in_full(reach.orders()).filter(pk=order_id).order_by()


@prepared
def _at_version(order_id: UUID, version: int) -> QuerySet[PurchaseOrder]:
    return PurchaseOrder.objects.filter(pk=order_id, version=version).only("pk").order_by()


def search_orders(orders: QuerySet[PurchaseOrder], text: str) -> QuerySet[PurchaseOrder]:
    return searched(orders, OrderText, text)


def numbered(orders: QuerySet[PurchaseOrder], number: str) -> QuerySet[PurchaseOrder]:
    """Compared as the unique index compares, so that the index serves."""
    return orders.alias(upper_number=Upper("number")).filter(upper_number=Upper(Value(number)))


def is_number_taken(company: Company, number: str, *, besides: UUID | None = None) -> bool:
    return any(holder.pk != besides for holder in _holders_of(company.pk, number))


@prepared
def _holders_of(company_id: UUID, number: str) -> QuerySet[PurchaseOrder]:
    return numbered(PurchaseOrder.objects.filter(company=company_id), number).only("pk").order_by()


def awaiting(orders: QuerySet[PurchaseOrder], actor: Actor) -> QuerySet[PurchaseOrder]:
    """Those that wait for the actor's decision, on themselves or on an amendment."""
    record_ids = steps_awaiting(actor).values("approval__record_id")
    is_undecided = Q(status=Status.PENDING_APPROVAL) | Q(pending_revision__isnull=False)
    return orders.filter(is_undecided, pk__in=record_ids)


def awaiting_buyer(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    return orders.filter(status=Status.APPROVED, awaits_buyer=True)


def without_rate(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """Those that were issued with no exchange rate, and so are in no budget or total."""
    return orders.filter(status__in=[*ISSUED, Status.CLOSED], exchange_rate=None)


def owed_credit(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """Those with invoiced goods that went back, or were given up on."""
    return orders.filter(credit_due__gt=0)


def unsent(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """Those whose latest mail has not reached the supplier."""
    return orders.filter(mail_state__in=TROUBLED)


def late(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """Placed orders whose delivery date has passed, by their own company's calendar."""
    overdue = Q(pk__in=[])
    for company in Company.objects.only("timezone"):
        overdue |= Q(company=company, delivery_date__lt=company.today())
    return orders.filter(overdue, status=Status.ORDERED).exclude(receipt_status=Progress.FULL)

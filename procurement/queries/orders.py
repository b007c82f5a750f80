from uuid import UUID

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Upper

from foundation.records.queries import find
from foundation.search.queries import searched
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from procurement.models import OrderText, Progress, PurchaseOrder, Status
from procurement.models.deliveries import TROUBLED
from procurement.queries.approvals import steps_awaiting


def orders_visible_to(actor: Actor) -> QuerySet[PurchaseOrder]:
    """The one query behind every route to an order, its files included."""
    orders = actor.narrow(PurchaseOrder.objects.all(), Permission.VIEW_OWN_ORDERS, by="company")
    if not actor.can(Permission.VIEW_ALL_ORDERS):
        orders = orders.filter(created_by=actor.user)
    return orders.select_related("company", "vendor", "cost_center", "created_by")


def in_full(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """With everything that one order's page, snapshot or edit reads, apart from its lines."""
    return orders.select_related(
        "vendor__tax_code", "shipping_tax_code", "submitted_by", "custom_form"
    )


def get_order(order_id: UUID, *, actor: Actor) -> PurchaseOrder:
    """An order with lines that belong to the same version of it."""
    while True:
        order = find(in_full(orders_visible_to(actor)), order_id)
        order.line_list  # noqa: B018 - loaded now, between two looks at the version
        if PurchaseOrder.objects.filter(pk=order_id, version=order.version).exists():
            return order


def search_orders(orders: QuerySet[PurchaseOrder], text: str) -> QuerySet[PurchaseOrder]:
    return searched(orders, OrderText, text)


def numbered(orders: QuerySet[PurchaseOrder], number: str) -> QuerySet[PurchaseOrder]:
    """Compared as the unique index compares, so that the index serves."""
    return orders.alias(upper_number=Upper("number")).filter(upper_number=Upper(Value(number)))


def is_number_taken(company: Company, number: str, *, besides: UUID | None = None) -> bool:
    holders = numbered(PurchaseOrder.objects.filter(company=company), number)
    return holders.filter(~Q(pk=besides) if besides else Q()).exists()


def awaiting(orders: QuerySet[PurchaseOrder], actor: Actor) -> QuerySet[PurchaseOrder]:
    """Those that wait for the actor's decision, on themselves or on an amendment."""
    record_ids = steps_awaiting(actor).values("approval__record_id")
    is_undecided = Q(status=Status.PENDING_APPROVAL) | Q(pending_revision__isnull=False)
    return orders.filter(is_undecided, pk__in=record_ids)


def owed_credit(orders: QuerySet[PurchaseOrder]) -> QuerySet[PurchaseOrder]:
    """Those with goods that went back after they were invoiced."""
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

from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from django.db.models import Q, QuerySet

from foundation.money.rounding import ZERO
from invoices.models import Invoice, Payment
from invoices.queries.payable import payables_of
from invoices.queries.withholding import is_owed
from organization.access import Actor
from organization.roles import Permission


def payments_visible_to(actor: Actor) -> QuerySet[Payment]:
    payments = actor.narrow(Payment.objects.all(), Permission.VIEW_INVOICES, by="company")
    return payments.select_related("invoice__vendor", "credit_note", "bank_account", "created_by")


def settlements_of(invoice: Invoice) -> QuerySet[Payment]:
    """Its payments and, for a credit note, where it was applied. Reversed ones too."""
    payments = Payment.objects.filter(Q(invoice=invoice) | Q(credit_note=invoice))
    related = ("invoice", "credit_note", "bank_account", "created_by", "carried_from__invoice")
    return payments.select_related(*related).order_by("created_at", "id")


def withheld_from(
    invoices: Sequence[Invoice], *, unapplied_credits: bool = True
) -> dict[UUID, Decimal]:
    """By invoice: what is kept back today. `payables_of` also says why."""
    payables = payables_of(invoices, with_money=unapplied_credits)
    return {pk: each.withheld for pk, each in payables.items()}


def payable(invoice: Invoice, withheld: Decimal) -> Decimal:
    """What may be paid now."""
    return abs(invoice.outstanding) - withheld if is_owed(invoice) else ZERO

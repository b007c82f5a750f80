"""Payments, refunds and applied credits."""

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework.request import Request

from foundation.api.actions import ReasonSerializer, action_route
from foundation.api.fields import Flag, Id, Reference, Text
from foundation.api.filters import AnyCaseFilter, FlagFilter, RecordFilters, SinceFilter
from foundation.api.records import ReadViewSet
from foundation.api.serializers import RECORD_FIELDS, Serializer
from foundation.api.timeline import HistoryRoutes
from invoices.inputs import PaymentInput
from invoices.models import Payment
from invoices.queries.invoices import invoices_visible_to
from invoices.queries.payments import payments_visible_to
from invoices.services.payments import record_payment, reverse_payment
from organization.roles import Permission
from vendors.filters import VendorCodeFilter


class PaymentSerializer(Serializer):
    company = Reference(read_only=True)
    invoice = Id(source="invoice_id", required=True, help_text="A credit note, for a refund.")
    invoice_number = Text(source="invoice.number", read_only=True)
    vendor = Reference(source="invoice.vendor", read_only=True, allow_null=True)
    credit_note = Id(
        source="credit_note_id",
        allow_null=True,
        help_text="The amount comes from this credit instead of from the bank.",
    )
    bank_account = Id(
        source="bank_account_id",
        allow_null=True,
        help_text="If left out, the invoice's payee on `paid_on`, or null if that is not known.",
    )
    carried_from = Id(
        source="carried_from_id",
        read_only=True,
        allow_null=True,
        help_text="The payment of a replaced invoice that this continues. No money moved again.",
    )
    created_by = Reference("email", read_only=True, allow_null=True)
    is_reversed = Flag(read_only=True)

    class Meta:
        model = Payment
        optional = ("paid_on",)
        fields = (
            *RECORD_FIELDS,
            *("company", "invoice", "invoice_number", "vendor", "credit_note"),
            *("currency", "amount", "discount", "paid_on", "method", "reference", "bank_account"),
            *("created_by", "is_reversed", "reversed_at", "reversal_reason", "carried_from"),
        )

    def currency_of(self, instance: Payment) -> str:
        return instance.currency


class PaymentFilters(RecordFilters):
    invoice = django_filters.UUIDFilter()
    credit_note = django_filters.UUIDFilter()
    company = AnyCaseFilter("company__code")
    vendor = VendorCodeFilter("invoice__vendor")
    reference = AnyCaseFilter()
    is_reversed = FlagFilter("reversed_at", lookup_expr="isnull", exclude=True)
    paid_on_from = django_filters.DateFilter("paid_on", lookup_expr="gte")
    paid_on_to = django_filters.DateFilter("paid_on", lookup_expr="lte")
    created_since = SinceFilter("created_at")


class PaymentViewSet(ReadViewSet, HistoryRoutes):
    """Payments are made elsewhere and recorded here. A mistaken one is reversed."""

    model = Payment
    serializer_class = PaymentSerializer
    filterset_class = PaymentFilters
    read_permission = Permission.VIEW_INVOICES
    write_permission = Permission.PAY
    unversioned_actions = ("reverse",)

    def visible(self) -> QuerySet[Payment]:
        return payments_visible_to(self.actor).select_related("company")

    def create(self, request: Request) -> HttpResponse:
        """Record a payment, or apply a credit note, up to what the invoice has outstanding."""
        parsed = PaymentSerializer.parse(request.data)
        invoice = parsed.take_record("invoice", invoices_visible_to(self.actor))
        if "amount" not in parsed.values:
            parsed.refuse()

        with parsed.applied() as values:
            payment = record_payment(invoice.pk, PaymentInput(**values), actor=self.actor)
        return self.answer(payment, created=True)

    reverse = action_route(
        "reverse",
        reverse_payment,
        "Undo a payment or the use of a credit. Its amount is outstanding again.",
        ReasonSerializer,
    )

"""The PurchaseOrder object's fields."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.utils.translation import gettext as _

from foundation.api.fields import Choice, Day, Flag, Id, Moment, Number, Resolver, Schema, Text
from foundation.api.serializers import Many, Nested, Serializer
from foundation.errors import FieldPath, Problem
from procurement.api.serializers import Lines
from procurement.inputs import MAX_LINES
from procurement.models import Status


class WireStatus(TextChoices):
    DRAFT = "Draft"
    PENDING_APPROVAL = "PendingApproval"
    APPROVED = "Approved"
    ORDERED = "Ordered"


class StatusField(Choice):
    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        if data not in self.values:
            raise ValidationError(_("Give one of: %s.") % ", ".join(self.values), "invalid_choice")
        return str(data)

    def read_null(self) -> str:
        return self.read(None, (), [])


class Figure(Number):
    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": "number"}


class Addresses(Many):
    """The schema has a list, and its example a single text."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> list[Any]:
        return super().read([data] if isinstance(data, str) else data, path, problems)


class SourceSerializer(Serializer):
    sourceID = Text(allow_null=True, help_text="The record's code.")


class SupplierSerializer(Serializer):
    accountancySupplierCard = Nested(SourceSerializer, required=True)


class LineItemSerializer(Serializer):
    lineItemID = Id(allow_null=True)
    amountExclTax = Figure(help_text="Computed. If sent, it must agree.")
    description = Text()
    miscellaneous = Text(allow_null=True)
    productCode = Text(allow_null=True, help_text="A SKU's code, or the vendor's part number.")
    quantity = Figure()
    unitPriceExclTax = Figure()
    taxCode = Nested(SourceSerializer, allow_null=True)


class PurchaseOrderSerializer(Serializer):
    id = Id(allow_null=True)
    calculatedTax = Figure(help_text="Computed. If sent, it must agree.")
    calculatedTotal = Figure(help_text="Computed. If sent, it must agree.")
    subtotal = Figure(help_text="Computed. If sent, it must agree.")
    currencyCode = Text()
    deliveryContactNumber = Text(allow_null=True)
    deliveryDate = Day(allow_null=True)
    deliveryInstructions = Text(allow_null=True)
    lastUpdate = Moment(allow_null=True, help_text="On PUT, a stale one gives 409.")
    lineItems = Lines(LineItemSerializer, limit=MAX_LINES, help_text="If given, the whole list.")
    poNumber = Text()
    poDate = Day()
    poExpiryDate = Day(allow_null=True)
    poReference = Text(allow_null=True)
    status = StatusField(WireStatus.values, help_text="Ordered takes the scope bypass_approval.")
    supplier = Nested(SupplierSerializer, allow_null=True)
    sendEmail = Flag()
    supplierEmails = Addresses(Text(), allow_null=True)
    counterfoilStatus = Choice(
        Status.values, read_only=True, help_text="Tells rejected, closed and cancelled apart."
    )


class PageSerializer(Serializer):
    next = Text(allow_null=True)
    previous = Text(allow_null=True)
    results = Many(PurchaseOrderSerializer)

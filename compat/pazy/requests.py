"""The shape of each request, checked as strictly and in the same words as the format does."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from compat.pazy.errors import SHAPE
from compat.pazy.vocabulary import KINDS, MATCHINGS
from foundation.api.fields import Choice, Day, Flag, Number, Resolver, Schema, Text, Value
from foundation.api.serializers import Many, Nested, Serializer
from foundation.errors import FieldPath, Invalid, Problem
from procurement.inputs import MAX_LINES

MAX_SKUS = 100

Values = dict[str, Any]


class String(Text):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"allow_null": not options.get("required"), **options})

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        if not isinstance(data, str):
            raise ValidationError("must be string", SHAPE)

        text = super().read(data, path, problems)
        if not text:
            raise ValidationError("must NOT have fewer than 1 characters", SHAPE)
        if self.max_length and len(text) > self.max_length:
            raise ValidationError(f"must NOT have more than {self.max_length} characters", SHAPE)
        return text

    def read_null(self) -> None:
        Value.read_null(self)


class OptionalText(String):
    """Where the format sets no least length, an empty text says as much as none."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        is_blank = isinstance(data, str) and not data.strip()
        return "" if is_blank else super().read(data, path, problems)


class OneOf(Choice):
    def __init__(self, meanings: Mapping[str, Any], **options: Any) -> None:
        super().__init__(meanings, **options)
        self.meanings = meanings

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        if data not in self.values:
            raise ValidationError("must be equal to one of the allowed values", "invalid")
        return self.meanings[data]

    def read_null(self) -> None:
        Value.read_null(self)


class JsonNumber(Number):
    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Decimal:
        if type(data) not in (int, Decimal):
            raise ValidationError("must be number", SHAPE)
        return super().read(data, path, problems)

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": "number"}


class Items(Many):
    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> list[Any]:
        if not isinstance(data, list):
            raise ValidationError("must be array", SHAPE)
        return super().read(data, path, problems)

    def check_count(self, count: int) -> None:
        if not count:
            raise ValidationError("must NOT have fewer than 1 items", SHAPE)
        if count > self.limit:
            raise ValidationError(f"must NOT have more than {self.limit} items", SHAPE)


class Unread(Nested):
    """An item that is read later, so that it can fail without the others."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        return data


class Body(Serializer):
    @classmethod
    def values_of(cls, data: Any, *, partial: bool = False) -> Values:
        parsed = cls.parse(data, partial=partial)
        if problems := [each for each in parsed.problems if each.code != "unknown_field"]:
            raise Invalid(problems)
        return parsed.values


class LineItemSerializer(Serializer):
    identifier = String(required=True, help_text="The line's label, or a SKU's code.")
    quantity = JsonNumber(required=True)
    rate = JsonNumber(required=True)
    skuCode = OptionalText()
    skuName = OptionalText(help_text="Used if there is no `skuCode`.")


class PurchaseOrderSerializer(Body):
    poNumber = String(required=True)
    lineItems = Items(LineItemSerializer, limit=MAX_LINES, required=True)
    poType = OneOf(KINDS, required=True)
    matchingType = OneOf(MATCHINGS, required=True)
    poDate = Day(required=True)
    vendorId = String(help_text="The vendor's code.")
    gstin = String(help_text="A tax ID of the company that orders.")
    description = String(max_length=255)
    currency = String()
    paymentTerms = String()
    deliveryDate = Day(allow_null=True)
    termsAndConditions = String()
    additionalNotes = String()
    state = OneOf({"DRAFTED": False, "ACTIVE": True}, allow_null=True)
    submit = Flag(allow_null=True, help_text="True means `ACTIVE`, if there is no `state`.")


class GrnLineItemSerializer(Serializer):
    identifier = String(required=True, help_text="The order line's, or its SKU's code.")
    quantity = JsonNumber(required=True)
    rate = JsonNumber(allow_null=True)


class GrnSerializer(Body):
    grnNumber = String(required=True)
    poId = String(required=True)
    receivedDate = Day(required=True)
    lineItems = Items(GrnLineItemSerializer, limit=MAX_LINES, required=True)


class SkuSerializer(Body):
    name = String(required=True)
    itemCode = String(required=True)
    unit = OptionalText(help_text="A unit's code or name. One that is new is added.")
    rate = JsonNumber(allow_null=True)
    hsnSac = OptionalText()


class BulkSkusSerializer(Body):
    skus = Items(Unread(SkuSerializer), limit=MAX_SKUS, required=True)

"""The `data` of each answer, beside the serializer that describes it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from compat.encoding import json_money
from compat.pazy.kept import Wording
from compat.pazy.orders import Outcome
from compat.pazy.requests import JsonNumber, Values
from compat.pazy.skus import Failure
from compat.pazy.vocabulary import KINDS, MATCHINGS, STATES
from foundation.api.fields import Choice, Day, Flag, Id, Text, Value, Whole
from foundation.api.serializers import Many, Nested, Serializer
from foundation.money.formats import plain_number
from inventory.models import Sku
from procurement.models import PurchaseOrder, Receipt, Status

_STATES = list(dict.fromkeys(STATES.values()))


def enveloped(data: type[Serializer]) -> type[Serializer]:
    fields = {"ok": Flag(required=True), "data": Nested(data, required=True)}
    return type(f"{data.__name__.removesuffix('Serializer')}Answer", (Serializer,), fields)


def _maybe_text() -> Text:
    return Text(allow_null=True)


class FieldsByIdentifier(Value):
    shape = {
        "type": "object",
        "additionalProperties": {"type": "array", "items": {"type": "string"}},
    }


class SkuMatchWarningSerializer(Serializer):
    lineItemIdentifier = Text()
    skuCode = Text()
    skuName = Text()
    message = Text()


class SubmitWarningsSerializer(Serializer):
    po = Many(Text())
    lineItems = FieldsByIdentifier()
    messages = Many(Text(), help_text="Only if the company's own rules stopped it.")


class SavedSerializer(Serializer):
    poId = Id()
    state = Choice(_STATES)
    id = Id()
    poNumber = Text()
    status = Choice(["DRAFT", *_STATES[1:]])
    skuMatchWarnings = Many(SkuMatchWarningSerializer)
    submitWarnings = Nested(SubmitWarningsSerializer, help_text="Only if it stayed a draft.")


def saved(outcome: Outcome) -> Values:
    order = outcome.order
    data: Values = {
        "poId": str(order.pk),
        "state": STATES[order.status],
        "id": str(order.pk),
        "poNumber": order.number,
        "status": "DRAFT" if order.status == Status.DRAFT else STATES[order.status],
        "skuMatchWarnings": [
            {
                "lineItemIdentifier": link.item["identifier"],
                **{name: link.item[name] for name in ("skuCode", "skuName") if link.item.get(name)},
                "message": link.reason,
            }
            for link in outcome.unmatched
        ],
    }
    if warnings := outcome.warnings:
        data["submitWarnings"] = {"po": warnings.order_fields, "lineItems": warnings.line_fields}
        if warnings.messages:
            data["submitWarnings"]["messages"] = warnings.messages
    return data


class SummarySerializer(Serializer):
    poId = Id()
    poNumber = Text()
    state = Choice(_STATES)
    amount = JsonNumber(help_text="The total, with any tax and shipping.")
    currency = Text()
    poDate = Day()


def _summary(order: PurchaseOrder) -> Values:
    return {
        "poId": str(order.pk),
        "poNumber": order.number,
        "state": STATES[order.status],
        "amount": json_money(order.total, order.currency),
        "currency": order.currency,
        "poDate": order.order_date.isoformat(),
    }


class VendorNamesSerializer(Serializer):
    displayName = Text()
    legalName = Text()


class StoredLineItemSerializer(Serializer):
    identifier = Text()
    quantity = JsonNumber()
    rate = JsonNumber()
    skuCode = _maybe_text()
    skuName = _maybe_text()


class DetailSerializer(SummarySerializer):
    poType = Choice(KINDS)
    matchingType = Choice(MATCHINGS)
    vendorId = _maybe_text()
    vendor = Nested(VendorNamesSerializer, allow_null=True)
    gstin = _maybe_text()
    description = _maybe_text()
    paymentTerms = _maybe_text()
    deliveryDate = Day(allow_null=True)
    termsAndConditions = _maybe_text()
    additionalNotes = _maybe_text()
    lineItems = Many(StoredLineItemSerializer)


def detail(order: PurchaseOrder) -> Values:
    wording, supplier = Wording(order), order.supplier
    return {
        **_summary(order),
        "poType": order.kind.upper(),
        "matchingType": order.matching.upper(),
        "vendorId": order.vendor and order.vendor.code,
        "vendor": supplier and {"displayName": supplier.name, "legalName": supplier.legal_name},
        "gstin": wording.gstin,
        "description": order.description or None,
        "paymentTerms": order.payment_terms or order.payment_summary or None,
        "deliveryDate": order.delivery_date and order.delivery_date.isoformat(),
        "termsAndConditions": order.terms_and_conditions or None,
        "additionalNotes": order.supplier_note or None,
        "lineItems": [
            {
                "identifier": wording.identifier(line),
                "quantity": Decimal(plain_number(line.quantity)),
                "rate": json_money(line.unit_price, order.currency),
                "skuCode": line.sku.code if line.sku else line.item_code or None,
                "skuName": wording.sku_name(line),
            }
            for line in order.line_list
        ],
    }


class FoundVendorSerializer(Serializer):
    vendorId = Text()
    name = Text()


class FoundOrderSerializer(SummarySerializer):
    vendor = Nested(FoundVendorSerializer, allow_null=True)


class FoundSerializer(Serializer):
    purchaseOrders = Many(FoundOrderSerializer)


def found(orders: Sequence[PurchaseOrder]) -> Values:
    def vendor_of(order: PurchaseOrder) -> Any:
        return order.vendor and {"vendorId": order.vendor.code, "name": order.vendor.name}

    return {"purchaseOrders": [{**_summary(each), "vendor": vendor_of(each)} for each in orders]}


class ReceivedSerializer(Serializer):
    id = Id()
    grnNumber = Text()
    status = Choice(["RECEIVED"])


def received(receipt: Receipt) -> Values:
    return {"id": str(receipt.pk), "grnNumber": receipt.number, "status": "RECEIVED"}


class CreatedSkuSerializer(Serializer):
    id = Id()
    name = Text()
    itemCode = Text()
    unit = _maybe_text()
    rate = JsonNumber(allow_null=True)
    hsnSac = _maybe_text()


class FailedSkuSerializer(Serializer):
    name = _maybe_text()
    itemCode = _maybe_text()
    error = Text()


class BulkResultSerializer(Serializer):
    total = Whole()
    successCount = Whole()
    failureCount = Whole()
    created = Many(CreatedSkuSerializer)
    failed = Many(FailedSkuSerializer)


def bulk_result(created: Sequence[Sku], failed: Sequence[Failure]) -> Values:
    return {
        "total": len(created) + len(failed),
        "successCount": len(created),
        "failureCount": len(failed),
        "created": [
            {
                "id": str(sku.pk),
                "name": sku.name,
                "itemCode": sku.code,
                "unit": sku.unit and sku.unit.code,
                "rate": sku.standard_price,
                "hsnSac": sku.commodity_code or None,
            }
            for sku in created
        ],
        "failed": [{"name": f.name, "itemCode": f.code, "error": f.error} for f in failed],
    }

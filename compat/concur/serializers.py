"""What the format's messages hold."""

from typing import Any

from compat.concur.fields import (
    Boolean,
    Code,
    Day,
    Flag,
    Ignored,
    Number,
    Part,
    ReceiptType,
    Rows,
    Text,
    Whole,
)
from foundation.api.serializers import Serializer
from foundation.errors import FieldPath, Problem
from procurement.inputs import MAX_ALLOCATIONS, MAX_LINES

Values = dict[str, Any]


def _custom_names(count: int) -> tuple[str, ...]:
    return tuple(f"Custom{number}" for number in range(1, count + 1))


class Message(Serializer):
    custom_names: tuple[str, ...] = ()

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), **{name: Text() for name in self.custom_names}}

    def read(
        self, data: Any, path: FieldPath, problems: list[Problem], *, partial: bool = False
    ) -> Values:
        """Generated clients send every field that they know of, so an empty stranger may pass."""
        if isinstance(data, dict):
            data = {
                name: value
                for name, value in data.items()
                if name in self.fields or value not in (None, "")
            }
        return super().read(data, path, problems, partial=partial)


class AddressSerializer(Message):
    ExternalID = Text(required=True, max_length=255)
    Name = Text(max_length=255)
    Address1 = Text(required=True, max_length=255)
    Address2 = Text(max_length=255)
    Address3 = Text(max_length=255)
    City = Text(required=True, max_length=255)
    StateProvince = Text(max_length=255, help_text="Required, unless State is given.")
    State = Text(max_length=255)
    PostalCode = Text(required=True, max_length=255)
    CountryCode = Code(required=True)


class AllocationSerializer(Message):
    custom_names = _custom_names(20)

    Amount = Number(required=True)
    GrossAmount = Number(help_text="Amount, alone or with its share of the line's tax.")
    Percentage = Number(help_text="Amount, as a percentage of the line without tax.")


class LineItemSerializer(Message):
    custom_names = _custom_names(20)

    ExternalID = Text(required=True)
    LineNumber = Whole(required=True)
    Description = Text()
    SupplierPartID = Text()
    Quantity = Number(required=True)
    UnitOfMeasureCode = Text()
    UnitPrice = Number(required=True)
    Tax = Number()
    AmountWithoutVat = Number(help_text="If given, it must be what the line comes to.")
    ExpenseType = Text(help_text="This or AccountCode, not both.")
    AccountCode = Text()
    Allocation = Rows(AllocationSerializer, limit=MAX_ALLOCATIONS)
    IsReceiptRequired = Flag()
    PurchaseOrderReceiptType = ReceiptType(help_text="QUANTITY_RECEIPT, WQTY or NONE.")
    RequestedBy = Text()
    RequestedDeliveryDate = Day()
    CreateDate = Day()
    VatAmount = Ignored()
    VatRate = Ignored()


class PurchaseOrderSerializer(Message):
    custom_names = _custom_names(24)

    PurchaseOrderNumber = Text(required=True)
    ID = Text()
    URI = Text(read_only=True)
    Status = Code(help_text="Send Transmitted, the default, or Closed.")
    Name = Text()
    Description = Text()
    PolicyExternalID = Code(required=True, help_text="A custom form's code, or PO.")
    LedgerCode = Text()
    PurchaseRequestNumber = Text()
    RequestedBy = Text()

    OrderDate = Day(required=True)
    NeededByDate = Day()
    RequestedDeliveryDate = Day()

    VendorCode = Code(required=True)
    VendorAddressCode = Code(required=True)
    VendorAccountNumber = Text()
    PoVendorTaxId = Text(max_length=255)
    ProvincialTaxId = Text(max_length=255)
    PaymentTerms = Text(help_text="Days, or words.")
    DiscountTerms = Text(help_text="Days, or words.")
    DiscountPercentage = Number()

    BillToAddress = Part(AddressSerializer, required=True)
    ShipToAddress = Part(AddressSerializer, required=True)
    ShippingDescription = Text()
    ShippingMethodKey = Text(max_length=10)
    ShippingTermsKey = Text(max_length=10)

    CurrencyCode = Code(required=True)
    Shipping = Number()
    Tax = Number()
    AmountWithoutVat = Number(help_text="If given, it must be what the lines come to.")
    LineItem = Rows(LineItemSerializer, required=True, limit=MAX_LINES)

    ReceiptType = Text(max_length=255)
    IsTest = Text(max_length=255)
    IsChangeOrder = Boolean()
    VatAmountOne = Ignored()
    VatAmountTwo = Ignored()
    VatRateOne = Ignored()
    VatRateTwo = Ignored()


class PurchaseOrderReceiptSerializer(Message):
    custom_names = _custom_names(10)

    PurchaseOrderNumber = Text(required=True)
    LineItemExternalID = Text(required=True)
    IsReceived = Flag(help_text="Required, unless ReceivedQuantity is given.")
    ReceivedQuantity = Number(help_text="The line's total so far, not what to add.")
    ReceivedDate = Day()
    DeliverySlipNumber = Text()
    GoodsReceiptNumber = Text(max_length=255)
    UnitOfMeasureCode = Text()
    Deleted = Flag()
    ID = Ignored()
    URI = Ignored()
    Version = Ignored()

"""What each request may say."""

from typing import Any

from django.utils.translation import gettext as _

from compat.exsited.reading.fields import (
    Attributes,
    Body,
    Day,
    FilledUpload,
    Flag,
    Name,
    Opaque,
    Word,
)
from foundation.api.fields import Id, Number, Text
from foundation.api.serializers import Many, Nested, Parsed
from foundation.errors import Problem
from foundation.notes.services import MAX_FILES
from foundation.records.references import printable
from procurement.inputs import MAX_LINES

ORDER = "purchase_order"
INVOICE = "purchase_invoice"
INVOICE_BESIDE = "purchase-invoice"
RECEIPT = "item_receipt"


class Envelope(Body):
    """A request's outermost object. It has no record to keep other fields with."""

    @classmethod
    def parse(cls, data: Any, *, partial: bool = False) -> Parsed:
        parsed = super().parse(data)
        message = _("There is no such field. Give: %s.") % ", ".join(cls.shared().fields)
        for name in parsed.values["others"]:
            parsed.problems.append(Problem((printable(name[:100]),), "unknown_field", message))
        return parsed


class TokenSerializer(Body):
    grant_type = Word("client_credentials", "refresh_token", required=True)
    client_id = Text(required=True, help_text="The email of the key's user.")
    client_secret = Text(required=True, help_text="An API key.")
    refresh_token = Text()


class AccountSerializer(Body):
    name = Text()
    type = Word("SUPPLIER", "CUSTOMER_AND_SUPPLIER")


class PricingRuleSerializer(Body):
    price = Number()
    warehouse = Text(help_text="A warehouse's code or name.")
    uom = Text()
    pricing_level = Opaque()


class PriceSnapshotSerializer(Body):
    pricing_rule = Nested(PricingRuleSerializer)


class TaxSerializer(Body):
    uuid = Text()
    code = Text()
    rate = Number(help_text="It must be the tax code's rate.")


class TaxConfigurationSerializer(Body):
    tax_code = Nested(TaxSerializer)


class AccountingCodeSerializer(Body):
    cost_of_goods_sold = Text()


class LineSerializer(Body):
    aliases = {"isTaxExemptWhenSold": "tax_exempt_when_sold"}

    item_id = Text(help_text="A SKU's code.")
    item_uuid = Text()
    item_name = Text()
    item_description = Text()
    item_invoice_note = Text()
    purchase_order_note = Text()
    item_quantity = Number()
    item_order_quantity = Number()
    discount_amount = Number()
    discount_percent = Number()
    item_price_snapshot = Nested(PriceSnapshotSerializer)
    item_price_tax = Nested(TaxSerializer)
    item_purchase_tax_configuration = Nested(TaxConfigurationSerializer)
    item_price_tax_exempt = Flag()
    item_accounting_code = Nested(AccountingCodeSerializer)
    item_custom_attributes = Attributes()
    tax_exempt_when_sold = Flag(help_text="Or `isTaxExemptWhenSold`. It changes no tax here.")
    rate_option = Opaque()
    item_properties = Opaque()
    item_dimensions = Opaque()
    item_serial_or_batch_number = Opaque()


class OrderSerializer(Body):
    id = Text(help_text="The order's number. If left out, the company's next.")
    company = Text(help_text="A company's code, if the key's user works for several.")
    name = Text()
    display_name = Text()
    description = Text()
    supplier_invoice_id = Text()
    sale_order_id = Text()
    origin = Text()
    issue_date = Day()
    due_date = Day()
    expected_completion_date = Day()
    price_tax_inclusive = Flag()
    purchase_order_note = Text()
    account_id = Text(help_text="A vendor's code.")
    account = Nested(AccountSerializer, help_text="Without `account_id`: found by name, or made.")
    currency = Name()
    custom_form = Name()
    custom_attributes = Attributes()
    lines = Many(LineSerializer, limit=MAX_LINES, required=True)


class InvoiceLineSerializer(Body):
    uuid = Id(help_text="The order line's. Otherwise the item must be on one line only.")
    item_id = Text()
    item_uuid = Text()
    item_name = Text()
    item_quantity = Number()
    item_purchase_order_quantity = Number()
    item_uom = Text()
    item_price_snapshot = Nested(PriceSnapshotSerializer)
    item_price_tax = Nested(TaxSerializer)
    subtotal = Number()
    tax = Number()


class BankDetailsSerializer(Body):
    account_number = Text()
    bank_account_number = Text()


class InvoiceSerializer(Body):
    id = Text(help_text="The supplier's number for it.")
    note = Text()
    issue_date = Day()
    due_date = Day()
    alternate_issue_date = Day()
    alternate_due_date = Day()
    account_id = Text()
    currency = Name()
    price_tax_inclusive = Flag()
    subtotal = Number()
    tax = Number()
    total = Number()
    external_bank_details = Nested(BankDetailsSerializer)
    custom_attributes = Attributes()
    lines = Many(InvoiceLineSerializer, limit=2 * MAX_LINES, help_text="Or all that is unbilled.")


class NewOrderSerializer(Envelope):
    aliases = {"purchase-order": ORDER, INVOICE: INVOICE_BESIDE}

    purchase_order = Nested(OrderSerializer, required=True)

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), INVOICE_BESIDE: Nested(InvoiceSerializer)}


class NewInvoiceSerializer(Envelope):
    aliases = {INVOICE_BESIDE: INVOICE}

    purchase_invoice = Nested(InvoiceSerializer, required=True)


class LineChangeSerializer(Body):
    op = Word("CHANGE", required=True)
    uuid = Id(required=True)
    item_quantity = Number()
    item_order_quantity = Number()
    discount_amount = Number()
    item_price_snapshot = Nested(PriceSnapshotSerializer)


class LineChangesSerializer(Body):
    lines = Many(LineChangeSerializer, limit=MAX_LINES, required=True)


class ChangeSerializer(Envelope):
    aliases = {"purchase-order": ORDER}

    purchase_order = Nested(LineChangesSerializer, required=True)


class ReceiptLineSerializer(Body):
    line_uuid = Id(required=True)
    receipt_quantity = Number(required=True)
    warehouse = Text(help_text="If it is not the order line's.")


class ReceiptSerializer(Body):
    aliases = {"note": "receipt_note"}

    id = Text()
    receipt_status = Text()
    date = Day()
    receipt_note = Text()
    tracking_number = Text()
    receipts = Many(ReceiptLineSerializer, limit=MAX_LINES, help_text="Or all that is outstanding.")


class NewReceiptSerializer(Envelope):
    aliases = {"item-receipt": RECEIPT}

    item_receipt = Nested(ReceiptSerializer, required=True)


class NewNoteSerializer(Envelope):
    note = Text(help_text="Text or HTML. Anything unsafe is removed.")
    file = Many(FilledUpload(), limit=MAX_FILES)

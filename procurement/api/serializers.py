"""An order in JSON."""

from typing import Any

from budgets.api import BudgetEffectSerializer
from foundation.api.fields import Choice, Id, Money, Number, Reference, Text
from foundation.api.parties import AddressOrCode, PartySerializer
from foundation.api.serializers import RECORD_FIELDS, Many, Nested, Serializer
from foundation.money.formats import plain_amount
from foundation.parties.models import PAYMENT_FIELDS
from procurement.api.approvals import waiting_for_field
from procurement.cautions import cautions_of
from procurement.drafting import check_line_count
from procurement.inputs import MAX_ALLOCATIONS, MAX_LINES
from procurement.models import Allocation, DeliveryState, OrderLine, PurchaseOrder
from procurement.models.lines import COUNTERS
from procurement.queries.budgeting import budget_effects


class TaxAmountSerializer(Serializer):
    """One component's tax. Tax that was stated without a tax code has no rate."""

    code = Text()
    name = Text()
    rate = Number(allow_null=True)
    base = Money()
    amount = Money()


class AllocationSerializer(Serializer):
    """A part of the line's net amount, as either `percent` or `amount`."""

    class Meta:
        model = Allocation
        fields = ("cost_center", "account_code", "percent", "amount", "custom_attributes", "net")


class OrderLineSerializer(Serializer):
    id = Id(allow_null=True, help_text="With it, changes that line. Without it, adds a line.")
    unit_price = Money()
    needed_quantity = Number(
        write_only=True,
        allow_null=True,
        help_text="In the SKU's own unit, in place of `quantity`. Rounded up to whole packs.",
    )
    allocations = Many(AllocationSerializer, limit=MAX_ALLOCATIONS, source="allocation_list")
    taxes = Many(TaxAmountSerializer, read_only=True)

    class Meta:
        model = OrderLine
        fields: tuple[str, ...] = (
            *("id", "position", "sku", "item_code", "part_number", "description", "note"),
            *("quantity", "needed_quantity", "unit", "pack_size", "unit_price"),
            *("discount_percent", "discount_amount", "tax_code", "stated_tax"),
            *("delivery_date", "warehouse", "matching", "account_code", "expense_type"),
            *("external_id", "requested_by", "custom_attributes", "allocations"),
            *("net", "tax", "taxes", "total", "is_closed", *COUNTERS),
        )


class Lines(Many):
    def check_count(self, count: int) -> None:
        check_line_count(count)


_TOTALS = ("subtotal", "shipping", "tax", "taxes", "total", "exchange_rate", "base_total")


class PricedSerializer(Serializer):
    taxes = Many(TaxAmountSerializer, read_only=True)
    base_currency = Text(source="company.currency", read_only=True)

    def currency_of(self, instance: PurchaseOrder) -> str:
        return instance.currency

    def show(self, instance: PurchaseOrder, currency: str) -> dict[str, Any]:
        data = super().show(instance, currency)
        if instance.base_total is not None:
            data["base_total"] = plain_amount(instance.base_total, instance.company.currency)
        return data


class OrderSummarySerializer(PricedSerializer):
    """An order without its lines."""

    company = Reference(help_text="Its code or id. May be left out while you have only one.")
    vendor_name = Reference("name", source="vendor", read_only=True, allow_null=True)
    created_by = Reference("email", read_only=True, allow_null=True)
    submitted_by = Reference("email", read_only=True, allow_null=True)
    mail_state = Choice(
        ["", *DeliveryState.values], read_only=True, help_text="Of the latest supplier email."
    )
    supplier_emails = Many(
        Text(), source="to_addresses", allow_null=True, help_text="Null follows the vendor."
    )
    cc_emails = Many(
        Text(), source="cc_addresses", allow_null=True, help_text="Null follows the vendor."
    )
    agreed_advance = Money(read_only=True, help_text="`advance_percent` of the total with tax.")
    vendor_address = AddressOrCode()
    bill_to = AddressOrCode()
    ship_to = AddressOrCode()

    class Meta:
        model = PurchaseOrder
        optional = ("order_date", "currency")
        fields: tuple[str, ...] = (
            *RECORD_FIELDS,
            *("company", "number", "revision", "status", "receipt_status", "billing_status"),
            *("pending_revision", "confirmation", "closed_itself", "awaits_buyer"),
            *("credit_due", "invoiced_shipping"),
            *("created_by", "submitted_by", "submitted_at", "approved_at", "ordered_at"),
            *("title", "description", "kind", "matching", "requested_by"),
            *("order_date", "delivery_date", "needed_by", "due_date", "expiry_date"),
            *("reference", "external_id", "origin", "cost_center", "ledger_code"),
            *("custom_form", "custom_attributes"),
            *("vendor", "vendor_name", "vendor_address", "vendor_reference"),
            *("stated_tax_id", "stated_provincial_tax_id"),
            *("vendor_account_number", "supplier_note", "terms_and_conditions", *PAYMENT_FIELDS),
            *("advance_percent", "agreed_advance"),
            *("send_email", "sent_elsewhere", "supplier_emails", "cc_emails", "mail_state"),
            *("bill_to", "ship_to", "delivery_contact", "delivery_phone", "delivery_instructions"),
            *("shipping_method", "shipping_terms", "shipping_cost", "shipping_tax_code"),
            *("currency", "prices_include_tax", "tax_rounding", "stated_tax"),
            *(*_TOTALS, "base_currency"),
        )


class OrderSerializer(OrderSummarySerializer):
    """A draft may be incomplete: submitting it names what is missing."""

    waiting_for = waiting_for_field()
    issuer = Nested(PartySerializer, read_only=True)
    supplier = Nested(PartySerializer, read_only=True, allow_null=True)
    lines = Lines(
        OrderLineSerializer,
        limit=MAX_LINES,
        source="line_list",
        help_text="If given, the whole list: a line that is left out is removed.",
    )
    budgets = Many(
        BudgetEffectSerializer,
        read_only=True,
        help_text="What it takes, or a draft would. While an amendment waits, what that does.",
    )
    budget_warnings = Many(Text(), read_only=True, help_text="One for each budget that is short.")
    cautions = Many(
        Text(),
        read_only=True,
        help_text="Addresses that are not the vendor's, and weaker matching.",
    )

    class Meta(OrderSummarySerializer.Meta):
        fields = (
            *OrderSummarySerializer.Meta.fields,
            *("waiting_for", "issuer", "supplier", "lines", "budgets", "budget_warnings"),
            "cautions",
        )

    def show(self, instance: PurchaseOrder, currency: str) -> dict[str, Any]:
        effects = budget_effects(instance)
        warnings = [each.warning for each in effects if each.shortfall]
        vars(instance).update(
            budgets=effects, budget_warnings=warnings, cautions=cautions_of(instance)
        )
        return super().show(instance, currency)


class PricedLineSerializer(OrderLineSerializer):
    class Meta(OrderLineSerializer.Meta):
        fields = tuple(name for name in OrderLineSerializer.Meta.fields if name != "id")


class PreviewSerializer(PricedSerializer):
    """The figures that saving would give."""

    lines = Many(PricedLineSerializer, source="line_list")

    class Meta:
        model = PurchaseOrder
        fields = ("currency", *_TOTALS, "base_currency", "lines")

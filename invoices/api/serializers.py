"""An invoice in JSON."""

from collections.abc import Sequence
from typing import Any

from foundation.api.actions import ReasonSerializer
from foundation.api.fields import CheckedChoice, Choice, Flag, Id, Money, Reference, Text, Whole
from foundation.api.serializers import RECORD_FIELDS, Many, Nested, Serializer
from invoices.models import Code, Invoice, InvoiceLine, LineKind
from invoices.queries.advances import advance_remarks
from invoices.queries.budgeting import budget_warnings
from invoices.queries.payable import payables_of
from invoices.queries.payee import Basis
from invoices.services.entry import MAX_ORDERS, check_line_count
from procurement.api.approvals import waiting_for_field
from procurement.api.serializers import TaxAmountSerializer
from procurement.inputs import MAX_LINES

_STATED = "Kept as stated. If left out, it is worked out."
_TAX_CODE = "Null for no tax. If left out, the order's."


class Lines(Many):
    def __init__(self, item: type[Serializer], **options: str) -> None:
        super().__init__(item, limit=2 * MAX_LINES, **options)

    def check_count(self, count: int) -> None:
        check_line_count(count)


class InvoiceLineSerializer(Serializer):
    """With an `order_line` and no `unit_price` or `net`, it is priced as its part of that line."""

    order_line = Id(source="order_line_id", allow_null=True)
    unit_price = Money()
    tax_code = Text(write_only=True, allow_null=True, help_text=_TAX_CODE)
    net = Money(help_text=_STATED)
    tax = Money(help_text=_STATED)
    taxes = Many(TaxAmountSerializer, read_only=True)
    total = Money(read_only=True)

    class Meta:
        model = InvoiceLine
        fields: tuple[str, ...] = (
            *("id", "position", "kind", "order_line", "description"),
            *("line_reference", "item_code", "part_number", "quantity", "unit", "unit_price"),
            *("discount_percent", "discount_amount", "is_price_correction", "tax_code"),
            *("net", "tax", "taxes", "total", "order_quantity"),
        )


class ChargeSerializer(Serializer):
    """Such as freight. It counts against the orders' shipping."""

    description = Text()
    amount = Money(required=True, help_text="Without tax.")
    tax_code = Text(allow_null=True, help_text=_TAX_CODE)
    tax = Money(help_text=_STATED)


class DiscrepancySerializer(Serializer):
    code = Choice(Code.values)
    message = Text(help_text="A sentence that can be forwarded to the supplier.")
    expected = Text()
    actual = Text()
    amount = Money(allow_null=True, help_text="Its size, in the invoice's currency.")
    line = Whole(allow_null=True, help_text="The `position` of the invoice's line.")


class ReasonNotPayableSerializer(Serializer):
    code = Text(help_text="Such as `held`, `credit_due` or `payee`.")
    amount = Money()
    message = Text()


class PayeeSerializer(Serializer):
    """Where a payment goes today."""

    basis = Choice(Basis.values, help_text="With `unsettled`, nothing can be paid.")
    bank_account = Id(source="account_id", allow_null=True, help_text="Always a confirmed one.")
    message = Text(source="remark")
    unconfirmed = Many(Text(), help_text="Those of `bank_accounts` that are not confirmed.")


class SettlePayeeSerializer(ReasonSerializer):
    bank_account = Id(
        allow_null=True, help_text="A confirmed one. Null if it is not paid by bank transfer."
    )


class ProposeAccountSerializer(Serializer):
    number = Text(required=True, help_text="An IBAN among its `bank_accounts`.")


_FIGURES = (
    *("currency", "subtotal", "tax", "taxes", "total", "prepaid", "rounding", "amount_due"),
    "third_party_amount",
    *("due_date", "discount_until", "early_discount", "match_status", "discrepancies"),
)


class FiguresSerializer(Serializer):
    subtotal = Money(help_text=f"The total without tax. {_STATED}")
    tax = Money(help_text=_STATED)
    taxes = Many(TaxAmountSerializer, read_only=True)
    total = Money(help_text=_STATED)
    amount_due = Money(help_text=_STATED)
    discrepancies = Many(DiscrepancySerializer, read_only=True)

    def currency_of(self, instance: Invoice) -> str:
        return instance.currency


class InvoiceSummarySerializer(FiguresSerializer):
    """An invoice or credit note without its lines. A credit note's figures are positive."""

    company = Reference(help_text="Its code or id. If left out, the order's, or your only one.")
    vendor_name = Reference("name", source="vendor", read_only=True, allow_null=True)
    order = Id(source="only_order_id", allow_null=True, help_text="Null unless it has just one.")
    orders = Many(Id(), source="order_ids", limit=MAX_ORDERS, help_text="In place of `order`.")
    credits = Id(source="credits_id", allow_null=True, help_text="The invoice that it corrects.")
    replaces = Id(source="replaces_id", allow_null=True, help_text="The invoice that it replaces.")
    is_void = Flag(read_only=True)
    entered_by = Reference("email", read_only=True, allow_null=True)
    accepted_by = Reference("email", read_only=True, allow_null=True)
    withheld = Money(read_only=True, help_text="Kept back from a released invoice.")
    payable = Money(read_only=True, help_text="What may be paid now, `payable_discount` included.")
    payable_discount = Money(read_only=True, help_text="For settling `payable` today.")
    not_payable = Many(
        ReasonNotPayableSerializer,
        read_only=True,
        help_text="Why `payable` is less than `outstanding`.",
    )
    payee = Nested(PayeeSerializer, read_only=True)

    class Meta:
        model = Invoice
        optional = ("issue_date", "currency")
        fields: tuple[str, ...] = (
            *RECORD_FIELDS,
            *("company", "number", "kind", "issue_date", "vendor", "vendor_name", "source"),
            *("order", "orders", "credits", "cost_center", "order_reference"),
            *("seller_name", "seller_ids", "buyer_name", "buyer_ids", "bank_accounts"),
            *("payment_reference", "comment", "custom_attributes"),
            *(*_FIGURES, "exchange_rate", "outstanding", "withheld", "payable"),
            *("payable_discount", "not_payable", "payee"),
            *("is_advance", "advance_used", "advance_deducted", "replaces"),
            *("type_code", "stated_due_date"),
            *("awaits_approval", "entered_by", "accepted_by", "acceptance_reason"),
            *("is_void", "voided_at"),
        )


class InvoiceSerializer(InvoiceSummarySerializer):
    """What is left out follows from its orders. `number` and `issue_date` are required."""

    prices_include_tax = Flag(write_only=True, help_text="If left out, as on the order.")
    tax_rounding = Choice(["line", "document"], write_only=True)
    lines = Lines(
        InvoiceLineSerializer,
        source="line_list",
        help_text="If left out, what is received and not yet invoiced, or is due to be credited.",
    )
    charges = Many(ChargeSerializer, write_only=True, help_text="Each becomes one of `lines`.")
    budget_warnings = Many(Text(), read_only=True, help_text="From when it was accepted.")
    remarks = Many(
        Text(), read_only=True, help_text="What its figures do not tell, about advances."
    )
    waiting_for = waiting_for_field()

    class Meta(InvoiceSummarySerializer.Meta):
        fields = (
            *InvoiceSummarySerializer.Meta.fields,
            *("prices_include_tax", "tax_rounding", "lines", "charges", "budget_warnings"),
            *("remarks", "waiting_for"),
        )

    def show(self, instance: Invoice, currency: str) -> dict[str, Any]:
        vars(instance).update(
            budget_warnings=budget_warnings(instance), remarks=advance_remarks(instance)
        )
        return super().show(instance, currency)


class PricedInvoiceLineSerializer(InvoiceLineSerializer):
    class Meta(InvoiceLineSerializer.Meta):
        fields = tuple(name for name in InvoiceLineSerializer.Meta.fields if name != "id")


class InvoicePreviewSerializer(FiguresSerializer):
    """What entering would give."""

    lines = Many(PricedInvoiceLineSerializer, source="line_list")

    class Meta:
        model = Invoice
        fields = (*_FIGURES, "lines")


class LineLinkSerializer(Serializer):
    id = Id(required=True, help_text="Of the invoice's line.")
    order_line = Id(allow_null=True)
    kind = CheckedChoice(LineKind.values)


class LinkSerializer(Serializer):
    """What is left out stays as it is."""

    vendor = Text()
    order = Id(allow_null=True)
    orders = Many(Id(), limit=MAX_ORDERS, help_text="In place of `order`.")
    credits = Id(allow_null=True)
    replaces = Id(allow_null=True)
    is_advance = Flag()
    cost_center = Text(allow_null=True)
    lines = Lines(LineLinkSerializer)


def annotate(invoices: Sequence[Invoice]) -> None:
    """Give invoices what they answer beyond their own columns, in a fixed number of queries."""
    payables = payables_of(invoices)
    for invoice in invoices:
        today = payables[invoice.pk]
        order_ids = [link.order_id for link in invoice.link_list]
        vars(invoice).update(
            order_ids=order_ids,
            only_order_id=order_ids[0] if len(order_ids) == 1 else None,
            withheld=today.withheld,
            payable=today.amount,
            payable_discount=today.discount,
            not_payable=today.reasons,
            payee=today.payee,
        )

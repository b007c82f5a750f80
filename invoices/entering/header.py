"""An invoice's own fields."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.choices import TaxRounding
from foundation.money.rounding import ZERO
from foundation.parties.banks import compact_account
from foundation.records.inputs import KEEP
from foundation.records.queries import CodeIndex
from foundation.records.references import refer
from foundation.records.validation import field_problems
from invoices.entering.purpose import purpose_problems, set_purpose
from invoices.entering.terms import apply_payment_terms  # noqa: F401 - its earlier home
from invoices.inputs import InvoiceInput
from invoices.models import Invoice, InvoiceKind, InvoiceOrder, Source
from invoices.queries.duplicates import number_key
from organization.models import CostCenter
from procurement.models import PurchaseOrder
from vendors.models import Vendor

_AS_GIVEN = (
    *("kind", "number", "due_date", "prepaid", "rounding", "order_reference", "seller_name"),
    *("seller_ids", "buyer_name", "buyer_ids", "payment_reference", "comment", "custom_attributes"),
)
_STATED = ("subtotal", "tax", "total", "amount_due")


def apply_header(
    invoice: Invoice, data: InvoiceInput, orders: Sequence[PurchaseOrder]
) -> list[Problem]:
    for name in _AS_GIVEN:
        setattr(invoice, name, getattr(data, name))
    for name in _STATED:
        setattr(invoice, name, ZERO if getattr(data, name) is None else getattr(data, name))
    _keep_what_the_file_says(invoice, data)
    invoice.is_due_date_given = data.due_date is not None
    invoice.bank_accounts = [compact_account(number) for number in data.bank_accounts]
    invoice.issue_date = data.issue_date or invoice.company.today()
    invoice.number_key, invoice.year = number_key(invoice.number), invoice.issue_date.year

    problems = [*set_credits(invoice, data.credits), *set_cost_center(invoice, data.cost_center)]
    problems += set_purpose(invoice, data)
    earlier = invoice.credits or invoice.replaces
    origin: PurchaseOrder | Invoice | None = orders[0] if orders else earlier
    if data.vendor is KEEP:
        invoice.vendor = origin.vendor if origin else None
    else:
        problems += set_vendor(invoice, data.vendor)

    usual = (invoice.vendor and invoice.vendor.currency) or invoice.company.currency
    invoice.currency = (data.currency or (origin.currency if origin else usual)).upper()
    if data.tax_rounding not in (None, *TaxRounding.values):
        message = _("Choose one of: %s.") % ", ".join(TaxRounding.values)
        problems.append(Problem(("tax_rounding",), "invalid_choice", message))

    return [
        *problems,
        *set_orders(invoice, orders),
        *field_problems(invoice),
        *_missing(invoice, data),
        *credit_problems(invoice),
        *purpose_problems(invoice),
    ]


def _keep_what_the_file_says(invoice: Invoice, data: InvoiceInput) -> None:
    for name in ("type_code", "replaces_number", "third_party_amount"):
        if (value := getattr(data, name)) is not KEEP:
            setattr(invoice, name, value)

    if (terms := data.stated_terms) is not KEEP:
        invoice.stated_due_date = terms.due_date
        invoice.stated_discount_until = terms.discount_until
        invoice.stated_discount = terms.discount


def set_vendor(invoice: Invoice, code: str | None) -> list[Problem]:
    vendors = CodeIndex(Vendor.objects.all(), [code])
    # An archived vendor can still send its last invoices.
    invoice.vendor = vendors.get(code)
    return refer(invoice, "vendor", code, vendors)


def set_cost_center(invoice: Invoice, code: str | None) -> list[Problem]:
    return refer(invoice, "cost_center", code, CodeIndex(CostCenter.objects.all(), [code]))


def set_credits(invoice: Invoice, invoice_id: UUID | None) -> list[Problem]:
    invoices = Invoice.objects.filter(company=invoice.company).select_related("vendor")
    invoice.credits = invoices.filter(pk=invoice_id).first() if invoice_id else None
    if invoice_id and invoice.credits is None:
        return [Problem(("credits",), "unknown", _("%s has no such invoice.") % invoice.company)]
    return []


def set_orders(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> Iterator[Problem]:
    invoice.link_list = [InvoiceOrder(invoice=invoice, order=order) for order in orders]
    for order in orders:
        if order.company_id != invoice.company_id:
            message = _(
                "%(order)s is not an order of %(company)s. Enter an invoice for each company."
            )
            words = {"order": order, "company": invoice.company}
            yield Problem(("orders",), "another_company", message % words)
        elif (order.vendor_id, order.currency) != (orders[0].vendor_id, orders[0].currency):
            message = _("%(order)s and %(first)s differ in vendor or currency. Enter them apart.")
            yield Problem(("orders",), "mixed", message % {"order": order, "first": orders[0]})


def credit_problems(invoice: Invoice) -> Iterator[Problem]:
    corrected = invoice.credits
    if corrected is None:
        return

    if invoice.kind != InvoiceKind.CREDIT_NOTE:
        message = _("Only a credit note corrects an invoice.")
    elif corrected == invoice:
        message = _("It cannot correct itself. Name the invoice that is corrected.")
    elif corrected.is_void or corrected.kind != InvoiceKind.INVOICE or corrected.is_credit:
        message = _("%s is void, or is a credit itself. Name the invoice that is corrected.")
        message %= corrected
    elif (corrected.vendor_id, corrected.currency) != (invoice.vendor_id, invoice.currency):
        message = _("%s has another vendor or currency.") % corrected
    elif _order_ids(invoice) - _order_ids(corrected):
        message = _("%s does not cover all these orders. Enter a credit note for each invoice.")
        message %= corrected
    else:
        return
    yield Problem(("credits",), "invalid", message)


def _order_ids(invoice: Invoice) -> set[UUID]:
    return {link.order_id for link in invoice.link_list}


def _missing(invoice: Invoice, data: InvoiceInput) -> Iterator[Problem]:
    """A document that merely arrived is taken in as it is, and waits in the inbox."""
    if invoice.source in (Source.FILE, Source.SUPPLIER):
        return

    required = _("This field is required.")
    if not invoice.number:
        yield Problem(("number",), "required", required)
    if data.issue_date is None:
        yield Problem(("issue_date",), "required", required)
    if invoice.vendor is None and not invoice.seller_name:
        yield Problem(("vendor",), "required", _("Give the order, or else the vendor."))

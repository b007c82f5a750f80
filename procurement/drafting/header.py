"""An order's own fields."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.choices import TaxRounding
from foundation.parties.models import PAYMENT_FIELDS, BookAddress, DaysFrom, PaymentTerms
from foundation.parties.values import Address
from foundation.records.inputs import given
from foundation.records.references import printable, refer, refer_all
from foundation.records.validation import field_problems
from organization.models import OPEN_FORM, Company, User
from procurement.drafting.catalog import Catalog
from procurement.inputs import OrderInput
from procurement.models import Kind, PurchaseOrder
from vendors.models import Vendor

ADDRESS_FIELDS = ("vendor_address", "bill_to", "ship_to")

# Words and figures describe the same terms, so a vendor's are taken whole or not at all.
_TERMS_GROUPS = (
    ("payment_terms", "payment_days", "payment_days_from"),
    ("discount_terms", "early_discount_percent", "early_discount_days"),
)


def blank_order(company: Company, created_by: User | None) -> PurchaseOrder:
    return PurchaseOrder(
        company=company,
        created_by=created_by,
        currency=company.currency,
        order_date=company.today(),
        bill_to=company.default_bill_to(),
        ship_to=company.default_ship_to(),
        terms_and_conditions=company.terms_and_conditions,
        custom_form=company.custom_form,
    )


def apply_header(order: PurchaseOrder, data: OrderInput, catalog: Catalog) -> list[Problem]:
    values = given(data)
    values.pop("lines", None)
    problems = list(_company_problems(order, values.pop("company", "")))

    if "custom_form" in values:
        problems += _set_form(order, values.pop("custom_form"), catalog)

    earlier_vendor_id, earlier_terms = order.vendor_id, _terms_of(order)
    problems += refer_all(
        order,
        values,
        vendor=catalog.vendors,
        cost_center=catalog.cost_centers,
        shipping_tax_code=catalog.tax_codes,
    )
    if order.vendor_id != earlier_vendor_id:
        _follow_vendor(order, unless_in=values)
        earlier_terms = _terms_of(order.vendor or Vendor())

    refresh_addresses(order)
    for name in ADDRESS_FIELDS:
        if name in values:
            problems += _set_address(order, name, values.pop(name))

    for name, value in values.items():
        setattr(order, name, value)
    _tidy(order)
    # An amendment that leaves the terms alone must not fill in figures, which would need approval.
    if order.is_editable or _terms_of(order) != earlier_terms:
        _read_terms(order, earlier_terms, values)
    return problems + field_problems(order)


def refresh_addresses(order: PurchaseOrder) -> None:
    """A draft follows the address books, so a correction made there reaches the supplier."""
    if not order.is_editable:
        return

    for name in ADDRESS_FIELDS:
        address: Address | None = getattr(order, name)
        if address and address.from_book:
            entry = _entry(_book(order, name), address.code)
            setattr(order, name, entry or replace(address, from_book=False))


def fill_missing_addresses(order: PurchaseOrder) -> None:
    """Take addresses that were added to the books after the draft was begun."""
    # Beside a bill-to, an empty ship-to is a choice, such as for goods that are collected.
    if order.kind == Kind.GOODS and not (order.bill_to or order.ship_to):
        order.ship_to = order.company.default_ship_to()
    order.bill_to = order.bill_to or order.company.default_bill_to()
    if order.vendor:
        order.vendor_address = order.vendor_address or order.vendor.default_address()


def _company_problems(order: PurchaseOrder, reference: str) -> Iterator[Problem]:
    if reference and reference.upper() not in (
        str(order.company_id).upper(),
        order.company.code.upper(),
    ):
        message = _("An order stays with its company. Raise a new one for the other company.")
        yield Problem(("company",), "fixed", message)


def _set_form(order: PurchaseOrder, code: str | None, catalog: Catalog) -> list[Problem]:
    earlier_id = order.custom_form_id
    problems = []
    if code and (code.upper() != OPEN_FORM or catalog.forms.get(code)):
        problems = refer(order, "custom_form", code, catalog.forms)
    elif order.is_editable or (code and earlier_id):
        # The company's own default, if it has one: naming no form must be no way round that.
        order.custom_form = order.company.custom_form

    if order.custom_form_id != earlier_id and not order.is_editable:
        return [Problem(("custom_form",), "fixed", _("An issued order keeps its form."))]
    return problems


def _follow_vendor(order: PurchaseOrder, *, unless_in: dict[str, Any]) -> None:
    """Take the new vendor's defaults, and drop whatever belonged to the earlier vendor."""
    vendor = order.vendor or Vendor(tax_rounding=TaxRounding.LINE)
    order.vendor_address = vendor.default_address() if order.vendor else None
    order.vendor_account_number = vendor.account_number
    order.stated_tax_id = order.stated_provincial_tax_id = ""
    order.tax_rounding = vendor.tax_rounding
    order.supplier_emails = order.cc_emails = None

    for group in _TERMS_GROUPS:
        source = Vendor() if unless_in.keys() & group else vendor
        for name in group:
            setattr(order, name, getattr(source, name))

    # Prices that are already there were meant in the order's currency.
    if not order.line_list:
        order.currency = vendor.currency or order.company.currency


def _terms_of(record: PaymentTerms) -> dict[str, Any]:
    return {name: getattr(record, name) for name in PAYMENT_FIELDS}


def _read_terms(order: PurchaseOrder, earlier: dict[str, Any], values: dict[str, Any]) -> None:
    """Words become figures. A figure that is given stays wherever the words say nothing."""
    typed = _terms_of(order)
    order.fill_figures(PurchaseOrder(**earlier))

    worded = order.worded
    for group, said in zip(_TERMS_GROUPS, (worded.days, worded.discount_percent), strict=True):
        for name in values.keys() & group if said is None else ():
            setattr(order, name, typed[name])


def _set_address(order: PurchaseOrder, name: str, value: Address | str | None) -> list[Problem]:
    book = _book(order, name)
    if isinstance(value, str) and value:
        address = _entry(book, value)
        if address is None:
            codes = ", ".join(entry.code for entry in book) or _("none")
            message = _("There is no address “%(code)s”. The address book has: %(codes)s.")
            words = {"code": printable(value)[:64], "codes": codes}
            return [Problem((name,), "unknown", message % words)]
    elif isinstance(value, Address) and value.lines:
        entry = _entry(book, value.code)
        address = replace(value, from_book=entry == replace(value, from_book=True))
    else:
        address = None

    setattr(order, name, address)
    return []


def _book(order: PurchaseOrder, name: str) -> Sequence[BookAddress]:
    party = order.vendor if name == "vendor_address" else order.company
    return list(party.addresses.all()) if party else []


def _entry(book: Sequence[BookAddress], code: str) -> Address | None:
    return next((each.as_address() for each in book if each.code.upper() == code.upper()), None)


def _tidy(order: PurchaseOrder) -> None:
    order.currency = (order.currency or "").upper()
    order.payment_days_from = order.payment_days_from or DaysFrom.INVOICE_DATE
    if order.vendor and order.supplier_emails == order.vendor.order_recipients:
        order.supplier_emails = None
    if order.vendor and order.cc_emails == order.vendor.cc_emails:
        order.cc_emails = None

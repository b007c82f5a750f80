"""Whether an invoice is the right document at all: parties, currency, arithmetic, duplicates."""

import re
from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.money.formats import plain_amount
from foundation.money.rounding import ONE, ZERO
from foundation.parties.identifiers import compact
from invoices.matching.case import Case
from invoices.matching.payee import payee_discrepancies
from invoices.models import Code, Discrepancy, Invoice
from invoices.queries.duplicates import lookalike_of, number_key
from invoices.reading.types import TYPE_NAMES, Meaning, meaning_of
from organization.models import Company
from procurement.models import Status


def document_discrepancies(case: Case) -> Iterator[Discrepancy]:
    invoice = case.invoice
    if not invoice.number or not invoice.line_list:
        yield Discrepancy(Code.INCOMPLETE, _("Its number and lines have not been entered yet."))
    if invoice.vendor is None:
        message = _("The vendor is not known. Choose it, or add it.")
        yield Discrepancy(Code.UNKNOWN_VENDOR, message, actual=invoice.seller_name)

    yield from _type(invoice)
    yield from _replacement(case)
    yield from _orders(case)
    yield from _addressee(invoice)
    yield from _totals(case)
    yield from _lookalike(invoice)
    yield from payee_discrepancies(invoice)


def _type(invoice: Invoice) -> Iterator[Discrepancy]:
    """It explains why the lines were left unlinked. Whoever links them has decided."""
    is_linked = invoice.is_advance or any(line.order_line_id for line in invoice.line_list)
    if meaning_of(invoice.type_code) != Meaning.UNCERTAIN or is_linked or not invoice.line_list:
        return

    message = _("Its type code is %(code)s, which is not known.")
    if invoice.type_code in TYPE_NAMES:
        message = _("Its type is “%(name)s” (%(code)s), which may ask for no payment.")
    message %= {"code": invoice.type_code, "name": TYPE_NAMES.get(invoice.type_code)}
    yield Discrepancy(Code.DOCUMENT_TYPE, message, actual=invoice.type_code, amount=invoice.total)


def _replacement(case: Case) -> Iterator[Discrepancy]:
    invoice = case.invoice
    if case.originals:
        titles = ", ".join(each.title for each in case.originals)
        message = _("It replaces %s. Choose Replace to carry that out.") % titles
        yield Discrepancy(Code.REPLACEMENT, message, actual=case.originals[0].number)

    is_correction = meaning_of(invoice.type_code) == Meaning.REPLACEMENT and not invoice.is_credit
    if is_correction and not invoice.replaces_id:
        message = _("It is a corrected invoice, and does not say which one it replaces.")
        if invoice.replaces_number:
            message = _("It replaces invoice %s, which was not found.") % invoice.replaces_number
        yield Discrepancy(Code.REPLACEMENT, message, actual=invoice.replaces_number)


def _orders(case: Case) -> Iterator[Discrepancy]:
    invoice = case.invoice
    if not case.orders and not invoice.credits:
        message = _("It names no purchase order.")
        if invoice.order_reference:
            message = _("It names order %s, which was not found.") % invoice.order_reference
        yield Discrepancy(
            Code.NO_ORDER, message, actual=invoice.order_reference, amount=invoice.total
        )

    for order in case.orders:
        states = Status.ORDERED.value, order.status
        if order.status == Status.CANCELLED and invoice.is_advance and invoice.is_credit:
            continue
        if order.status == Status.CANCELLED:
            message = _("Order %s is cancelled.") % order
            yield Discrepancy(Code.ORDER_CANCELLED, message, *states, amount=invoice.total)
        elif not order.is_issued:
            message = _("Order %s has not been approved.") % order
            if order.awaits_buyer:
                message = _("Order %s waits for a buyer to place it.") % order
            yield Discrepancy(Code.ORDER_NOT_APPROVED, message, *states, amount=invoice.total)

    for order in case.orders[:1]:
        if invoice.vendor and order.vendor and invoice.vendor_id != order.vendor_id:
            message = _("It is from %(actual)s; order %(order)s went to %(expected)s.")
            message %= {"actual": invoice.vendor, "order": order, "expected": order.vendor}
            codes = order.vendor.code, invoice.vendor.code
            yield Discrepancy(Code.VENDOR, message, *codes, amount=invoice.total)
        if invoice.currency != order.currency:
            message = _("It is in %(actual)s; order %(order)s is in %(expected)s.")
            message %= {"actual": invoice.currency, "order": order, "expected": order.currency}
            yield Discrepancy(
                Code.CURRENCY, message, order.currency, invoice.currency, invoice.total
            )


def _addressee(invoice: Invoice) -> Iterator[Discrepancy]:
    company = invoice.company
    if not is_addressed_to(company, invoice.buyer_name, invoice.buyer_ids):
        actual = ", ".join(filter(None, [invoice.buyer_name, *invoice.buyer_ids]))
        expected = ", ".join([company.legal_name or company.name, *company.tax_ids[:1]])
        message = _("It is addressed to %(actual)s, not to %(expected)s.")
        message %= {"actual": actual, "expected": expected}
        yield Discrepancy(Code.WRONG_COMPANY, message, expected, actual, invoice.total)


def is_addressed_to(company: Company, name: str, ids: list[str]) -> bool:
    """IDs decide where both sides have one of a kind. Names are written in too many ways."""
    ours = {_bare_id(each) for each in (*company.tax_ids, company.peppol_id) if each}
    if ours & set(map(_bare_id, ids)):
        return True
    if company.tax_ids and any(":" not in each for each in ids):
        return False

    stated = number_key(name)
    names = {number_key(each) for each in (company.name, company.legal_name) if each}
    return not name or any(each in stated or stated in each for each in names)


def _bare_id(text: str) -> str:
    """Without a Peppol scheme or a country prefix, which documents give or leave out at will."""
    return re.sub(r"^[A-Z]{2}(?=\d)", "", compact(text.rpartition(":")[2]))


def _totals(case: Case) -> Iterator[Discrepancy]:
    invoice, lines = case.invoice, case.invoice.line_list
    if not lines:
        return

    def check(
        message: str, stated: Decimal, computed: Decimal, slack: Decimal = ZERO
    ) -> Iterator[Discrepancy]:
        if abs(stated - computed) > slack:
            yield Discrepancy(
                Code.TOTALS,
                message % {"stated": case.money(stated), "computed": case.money(computed)},
                expected=plain_amount(computed, invoice.currency),
                actual=plain_amount(stated, invoice.currency),
                amount=stated - computed,
                unapproved=max(invoice.sign * (stated - computed), ZERO),
            )

    rounding = case.cent * sum(1 for line in lines if line.net)
    message = _("The total without tax is %(stated)s; the lines add up to %(computed)s.")
    yield from check(message, invoice.subtotal, sum((line.net for line in lines), ZERO), rounding)
    message = _("The tax is %(stated)s; the lines' tax adds up to %(computed)s.")
    yield from check(message, invoice.tax, sum((line.tax for line in lines), ZERO), rounding)
    message = _("The total is %(stated)s; with tax, it should be %(computed)s.")
    yield from check(message, invoice.total, invoice.subtotal + invoice.tax, case.cent)

    # Cash rounding is to one whole unit at most, and a prepayment never adds to what we owe.
    rounded_by = max(min(invoice.rounding, ONE), -ONE) if invoice.total else ZERO
    prepaid = invoice.prepaid if invoice.sign * invoice.prepaid > 0 else ZERO
    message = _("The amount due is %(stated)s; the total less prepayments is %(computed)s.")
    if invoice.prepaid and not prepaid:
        message = _("The amount due is %(stated)s; the total is %(computed)s.")
    computed = invoice.total - prepaid + rounded_by + invoice.third_party_amount
    yield from check(message, invoice.amount_due, computed, case.cent)


def _lookalike(invoice: Invoice) -> Iterator[Discrepancy]:
    other = lookalike_of(invoice)
    if other is None:
        return

    expected = other.number
    if other.company_id != invoice.company_id:
        message, expected = _("Another company has an invoice with the same number."), ""
    elif other.vendor_id != invoice.vendor_id:
        message = _(
            "%(other)s of %(day)s has the same number. It is from %(vendor)s, which may be the "
            "same business."
        )
    elif other.number_key == invoice.number_key:
        message = _("%(other)s of %(day)s has the same number.")
    elif number_key(other.replaces_number) == invoice.number_key:
        message = _("%(other)s of %(day)s replaces an invoice with this number.")
    else:
        message = _("%(other)s has the same order, date and total.")

    message %= {"other": other.title, "day": other.issue_date.isoformat(), "vendor": other.vendor}
    yield Discrepancy(Code.POSSIBLE_DUPLICATE, message, expected, invoice.number, invoice.total)

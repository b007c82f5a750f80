"""Letting a held invoice through, and what the approvers have to say to that."""

from decimal import Decimal

import pytest

from invoices.inputs import InvoiceInput
from invoices.services.acceptance import approve_invoice, reject_invoice, withdraw_acceptance
from invoices.services.entry import correct_invoice
from procurement.queries.approvals import latest_approval
from procurement.services.placing import close_order
from tests.support.books import billing, codes, counters, current, extra
from tests.support.office import refused, run_jobs

pytestmark = pytest.mark.usefixtures("verified_afterwards")


@pytest.fixture
def waiting(office, books):
    """It bills 50.00 more than its order, and has been accepted."""
    order = books.delivered()
    office.rule(50)
    return books.accept(books.invoice(order, 10, 15))


def test_it_takes_a_second_person_except_in_a_one_person_office(office, books):
    invoice = books.invoice(books.order(), 10)
    with refused("own_document"):
        books.accept(invoice, by=office.clerk)
    with refused("missing_role"):
        books.accept(invoice, by=office.buyer)

    office.configure(allow_self_approval=True)
    assert books.accept(invoice, by=office.clerk).match_status == "accepted"


def test_only_what_is_beyond_the_order_goes_through_the_rules(office, books):
    late, dear = books.order(10, 1000), books.delivered(10, 1000)
    office.rule(50)

    assert books.accept(books.invoice(late, 10)).match_status == "accepted"
    assert books.accept(books.invoice(dear, 10, "1004.99")).match_status == "accepted"
    assert latest_approval(books.accept(books.invoice(late, 1))).amount == 1000


def test_a_closed_order_no_longer_covers_what_did_not_arrive(office, books):
    order = books.order()
    books.receive(order, 4)
    close_order(order.pk, actor=office.buyer, reason="Enough")
    office.rule(0)
    assert latest_approval(books.accept(books.invoice(order, 10))).amount == 60


def test_with_no_order_all_of_it_counts_and_a_rebate_hides_nothing(office, books):
    office.rule(1000)
    office.exchange_rate("GBP", "1.30")
    lines = [extra(800), extra(-790)]
    invoice = books.invoice(None, vendor=office.vendor.code, currency="GBP", lines=lines)
    assert latest_approval(books.accept(invoice)).amount == 1040


def test_it_is_paid_only_once_the_excess_is_approved(office, books, smtp, waiting):
    run_jobs()
    (mail,) = smtp.inbox("approver@example.com")
    assert mail.message["Subject"].startswith("Approval needed: Invoice INV-1")
    with refused("invoice_held"):
        books.pay(waiting, 1)

    assert approve_invoice(waiting.pk, actor=office.approver).match_status == "accepted"
    books.pay(waiting, 150)


def test_whoever_accepts_cannot_approve(office, books):
    order, both = books.delivered(), office.user("both", "payables", "approver")
    office.rule(0, both, office.approver)
    invoice = books.accept(books.invoice(order, 10, 15), by=both)

    with refused("own_document"):
        approve_invoice(invoice.pk, actor=both)


def test_rejected_or_withdrawn_it_stays_held(office, books, waiting):
    rejected = reject_invoice(waiting.pk, actor=office.approver, reason="Never agreed")
    assert (rejected.is_held, rejected.accepted_by) == (True, None)

    books.accept(waiting)
    withdraw_acceptance(waiting.pk, actor=office.clerk)
    with refused("wrong_status"):
        approve_invoice(waiting.pk, actor=office.approver)


def test_a_correction_ends_the_approval_and_bars_its_author(office, books, waiting):
    lines = [billing(waiting.line_list[0].order_line, 10, 500)]
    data = InvoiceInput(number=waiting.number, issue_date=waiting.issue_date, lines=lines)
    corrected = correct_invoice(waiting.pk, data, actor=office.second_clerk)

    assert (corrected.awaits_approval, corrected.total) == (False, Decimal(5000))
    with refused("own_document"):
        books.accept(waiting)


def test_an_approval_does_not_cover_what_went_wrong_since(office, books, waiting):
    order = waiting.link_list[0].order
    books.send_back(order, 3)
    with refused("invoice_changed"):
        approve_invoice(waiting.pk, actor=office.approver)

    run_jobs()
    assert (current(waiting).awaits_approval, counters(order)) == (False, (7, 0))
    assert codes(waiting) == ["missing_receipt", "price"]

from datetime import date
from decimal import Decimal

import pytest

from foundation.audit.verification import audit_findings
from organization.models import TaxComponent
from organization.services.accounting import delete_exchange_rate, save_exchange_rate, save_tax_code
from procurement.inputs import AllocationInput
from procurement.models import Status
from procurement.services.drafts import copy_order
from procurement.services.placing import cancel_order, reactivate_order
from procurement.services.submission import approve_order, submit_order, withdraw_order
from tests.support.office import events, fresh, line, refused, run_jobs

TAXED = line(1, 100, tax_code="VAT")


@pytest.fixture
def raise_vat(office):
    """VAT is 10% until this is called, and 25% after."""
    code = office.tax_code("VAT", VAT=10)
    raised = [TaxComponent(name="VAT", rate=Decimal(25))]
    return lambda: save_tax_code(code, actor=office.admin, components=raised)


def test_a_new_tax_rate_reaches_the_drafts_that_use_it(office, raise_vat):
    taxed, untaxed = office.draft(TAXED), office.draft()
    shipped = office.draft(shipping_cost=Decimal(20), shipping_tax_code="VAT")
    raise_vat()
    run_jobs()

    assert (fresh(taxed).total, fresh(taxed).line_list[0].tax, fresh(shipped).tax) == (125, 25, 5)
    assert (events(taxed), events(untaxed)) == (["created", "repriced"], ["created"])
    assert list(audit_findings()) == []


def test_a_submitted_order_is_never_repriced(office, raise_vat):
    rate = office.exchange_rate("EUR", 2)
    placed = office.submitted(TAXED, currency="EUR", send_email=False)
    office.rule(0)
    pending = office.submitted(TAXED, currency="EUR", send_email=False)

    raise_vat()
    rate.rate = Decimal(3)
    save_exchange_rate(rate, actor=office.admin)
    run_jobs()
    approve_order(pending.pk, actor=office.approver)
    cancel_order(placed.pk, actor=office.buyer, reason="On hold")
    reactivate_order(placed.pk, actor=office.buyer)

    for order in (fresh(placed), fresh(pending)):
        assert (order.total, order.base_total, order.taxes[0].rate) == (110, 220, 10)


def test_whatever_becomes_a_draft_takes_todays_rates(office, raise_vat):
    office.rule(0)
    pending, cancelled = office.submitted(TAXED), office.draft(TAXED)
    cancel_order(cancelled.pk, actor=office.buyer, reason="On hold")
    raise_vat()

    assert copy_order(pending.pk, actor=office.buyer).total == 125
    assert withdraw_order(pending.pk, actor=office.buyer).total == 125
    assert reactivate_order(cancelled.pk, actor=office.buyer).total == 125


def test_submitting_does_not_wait_for_the_worker(office, raise_vat):
    office.rule(120)
    order = office.draft(TAXED)
    raise_vat()

    submit_order(order.pk, actor=office.buyer)
    assert (fresh(order).total, fresh(order).status) == (125, Status.PENDING_APPROVAL)


def test_a_draft_that_the_new_rate_would_break_keeps_its_figures(office, raise_vat):
    whole = [AllocationInput(amount=Decimal(100))]
    order = office.draft(line(1, 110, tax_code="VAT", allocations=whole), prices_include_tax=True)
    raise_vat()
    run_jobs()

    assert (fresh(order).tax, events(order)) == (10, ["created"])
    with refused(problems={"/lines/0/allocations": "over_allocated"}):
        submit_order(order.pk, actor=office.buyer)


def test_a_draft_follows_the_rate_for_its_own_date(office):
    order = office.draft(line(1, 100), currency="EUR", order_date=date(2026, 6, 1))
    assert order.base_total is None

    office.exchange_rate("EUR", "1.10", date(2026, 1, 1))
    june = office.exchange_rate("EUR", "1.20", date(2026, 6, 1))
    office.exchange_rate("EUR", "1.30", date(2026, 6, 2))
    run_jobs()
    assert fresh(order).base_total == 120

    delete_exchange_rate(june.pk, actor=office.admin)
    run_jobs()
    assert fresh(order).base_total == 110

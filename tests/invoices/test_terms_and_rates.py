"""When an invoice falls due, and the rate that it is converted at."""

from datetime import date
from decimal import Decimal

import pytest

from invoices.inputs import LinkInput
from invoices.models import Invoice
from invoices.services.entry import link_invoice
from tests.support.books import charge, codes, extra
from tests.support.budgets import add_budget, figures
from tests.support.office import line

pytestmark = pytest.mark.usefixtures("verified_afterwards")

ISSUED = date(2026, 2, 11)


@pytest.mark.parametrize(
    ("terms", "due"),
    [
        ({"payment_terms": "Net 30"}, date(2026, 3, 13)),
        ({"payment_terms": "End of next month"}, date(2026, 3, 31)),
        ({"payment_days": 10, "payment_days_from": "end_of_month"}, date(2026, 3, 10)),
    ],
)
def test_an_invoice_is_due_by_its_vendors_terms(office, books, terms, due):
    office.vendor = office.add_vendor("TERMS", **terms)
    assert books.invoice(books.delivered(), issue_date=ISSUED).due_date == due


def test_linking_brings_the_orders_terms_unless_a_date_was_given(office, books):
    office.vendor = office.add_vendor("TERMS", payment_days=10)
    order = office.submitted(payment_days=60)

    for given, due in [(None, date(2026, 4, 12)), (date(2026, 2, 20), date(2026, 2, 20))]:
        fields = {"vendor": "TERMS", "lines": [extra(5)], "issue_date": ISSUED, "due_date": given}
        loose = books.invoice(None, **fields)
        linked = link_invoice(loose.pk, LinkInput(orders=[order.pk]), actor=office.clerk)
        assert linked.due_date == due


def test_an_invoice_is_converted_at_its_own_date_and_budgets_keep_the_orders_rate(office, books):
    office.cost_center("LAB")
    budget = add_budget(office, 20_000)
    office.exchange_rate("EUR", "1.05")
    order = office.submitted(line(10, 1000), currency="EUR", cost_center="LAB")
    office.exchange_rate("EUR", "1.20", valid_from=ISSUED)
    office.exchange_rate("EUR", "1.50", valid_from=date(2026, 3, 1))
    books.receive(order)

    invoice = books.accept(books.invoice(order, issue_date=ISSUED, charges=[extra(100)]))
    assert invoice.exchange_rate == Decimal("1.20")
    assert figures(budget) == (0, 0, Decimal("10605.00"))

    note = books.credit(order, 1, against=invoice, issue_date=date(2026, 3, 2))
    assert note.exchange_rate == Decimal("1.20")


def test_the_form_asks_about_an_unlikely_date(office, visit, books):
    form = visit(office.clerk).get(books.delivered()).follow("Enter invoice").form()

    asked = form.send(number="A-1", issue_date="2062-03-01")
    assert "is more than a year ahead. If that is right, save again." in asked.text
    assert not Invoice.objects.exists()
    asked.form().send()
    assert Invoice.objects.get().issue_date == date(2062, 3, 1)


def test_the_same_number_from_a_twin_of_the_vendor_is_held(office, books):
    first, twin, stranger = (
        office.add_vendor(code, name=name, tax_id=tax_id)
        for code, name, tax_id in [
            ("A", "Alder Tools", "DE123456788"),
            ("B", "Birch Trading", "DE 123 456 788"),
            ("C", "Cedar Works", ""),
        ]
    )

    def billed_by(vendor):
        office.vendor = vendor
        return codes(books.invoice(books.delivered(), number="RE-5555"))

    assert list(map(billed_by, [first, twin, stranger])) == [[], ["possible_duplicate"], []]


def test_a_duplicate_in_another_company_is_refused_without_describing_it(office, books):
    books.invoice(books.delivered(), number="A-1", issue_date=ISSUED)
    abroad = office.user("abroad", "payables", companies=[office.add_company("EU")])

    with pytest.raises(Exception, match="Another company has entered this number") as refusal:
        books.invoice(None, by=abroad, vendor="ACME", number="a 1", lines=[charge(5)])
    assert "A-1" not in str(refusal.value)
    assert "2026" not in str(refusal.value)

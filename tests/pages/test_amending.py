import json

import pytest

from procurement.services.submission import reject_order
from tests.support.office import fresh, line


class Amending:
    """The form, with its first line changed as the editor's script would change it."""

    def __init__(self, visitor, order, *added, **first_line):
        page = visitor.get(order).follow("Amend")
        first, *rest = json.loads(page.html.get_element_by_id("editor-state").text)["rows"]
        self.form, self.lines = page.form(), json.dumps([first | first_line, *rest, *added])

    def send(self, **values):
        return self.form.send(**{"lines": self.lines, "reason": "As agreed", **values})

    def ask(self, what, **values):
        data = {**self.form.values, "lines": self.lines, **values}
        return self.form.visitor.post(f"{self.form.action}{what}/", data).response.json()


@pytest.fixture
def buyer(office, visit):
    return visit(office.buyer)


@pytest.fixture
def order(office, books):
    """USD 100.00, placed, where USD 150.00 would need approval."""
    office.rule(150)
    return books.order(10)


def test_a_reduction_applies_at_once_and_only_once(order, buyer):
    amending = Amending(buyer, order, quantity="8")
    assert "apply at once" in amending.ask("preview")["verdict"]
    page, _again = amending.send(), amending.send()

    assert (fresh(order).revision, fresh(order).total) == (2, 80)
    assert "Revision 2" in page.texts("h1")[0]
    assert "Line 1: quantity (Widget) 10 8" in page.texts("#amendments tr")


def test_an_untouched_form_changes_nothing(office, buyer):
    office.tax_code("VAT", VAT=20)
    order = office.submitted(line(tax_code="VAT", note="Two\nlines"), title="Stock")
    assert "as it is" in Amending(buyer, order).send().text


def test_an_approver_sees_the_reason_and_the_difference_and_approves(office, order, buyer, visit):
    amending = Amending(buyer, order, unit_price="20")
    answer = amending.ask("preview")
    assert "will need approval" in answer["verdict"] and "USD 200.00" in answer["totals"]
    amending.send(reason="Steel is dearer")

    approver = visit(office.approver)
    assert "To approve 1" in approver.get("/").texts("h2")
    page = approver.get(order)
    assert page.texts("#waiting-amendment blockquote") == ["Steel is dearer"]
    assert page.texts("#waiting-amendment tbody tr") == [
        "Line 1: unit price (Widget) 10.00 20.00",
        "Subtotal 100.00 200.00",
        "Total 100.00 200.00",
    ]
    assert fresh(order).total == 100

    page = page.form_to("approve").send()
    assert fresh(order).total == 200
    assert "Approval of revision 2" in page.text and "approved revision 2" in page.text


def test_a_buyer_withdraws_an_amendment(order, buyer):
    page = Amending(buyer, order, quantity="30").send()
    assert not page.has_form_to("approve")
    page = page.form_to("withdraw").send()

    assert (fresh(order).status, fresh(order).pending_revision) == ("ordered", None)
    assert page.texts("#amendments summary") == ["Revision 2 Withdrawn As agreed"]


def test_a_rejected_amendment_does_not_pass_for_the_orders_approval(office, books, order, buyer):
    books.change_line(order, quantity=30)
    reject_order(order.pk, actor=office.approver, reason="Too many")

    page = buyer.get(order)
    assert not page.texts(".steps") and "rejected revision 2" in page.text


def test_a_missing_reason_and_too_low_a_quantity_are_named_together(books, order, buyer):
    books.receive(order, 6)
    page = Amending(buyer, order, quantity="5").send(reason="")

    assert "Reason for the amendment: This field is required" in page.text
    assert "so 5 is 1 too few" in page.text
    assert fresh(order).revision == 1


def test_a_new_line_takes_the_vendors_price(office, order, buyer):
    office.price(office.sku("TAPE"), "2.50")
    row = Amending(buyer, order).ask("prefill", sku="TAPE")["row"]
    page = Amending(buyer, order, row | {"quantity": "4"}).send()

    assert fresh(order).total == 110
    assert "unit price 2.50" in page.texts("#amendments tbody tr")[0]


def test_the_vendor_currency_and_number_stay(office, order, buyer):
    office.add_vendor("OTHER")
    Amending(buyer, order, quantity="9").send(vendor="OTHER", currency="EUR", number="X-1")

    now = fresh(order)
    assert (now.revision, now.vendor.code, now.currency) == (2, "ACME", "USD")
    assert now.number == order.number


def test_an_amendment_of_an_older_revision_is_refused(books, order, buyer):
    amending = Amending(buyer, order, quantity="9")
    books.change_line(order, quantity=5)

    assert "changed after you opened it" in amending.send().text
    assert fresh(order).total == 50

from decimal import Decimal

from foundation.exports.writers import XLSX
from invoices.models import Payment
from tests.support.office import events, fresh, line
from vendors.models import Vendor


def tick(visitor, path, action, *records):
    """The page that shows what is about to happen."""
    form = visitor.get(path).form("#selection")
    return form.send(action=action, selected=[str(each.pk) for each in records])


def test_several_drafts_are_submitted_and_one_refusal_undoes_no_other(visit, office):
    good, bad, untouched = office.draft(), office.draft(vendor=None), office.draft()

    page = tick(visit(office.buyer), "/orders/", "submit", good, bad)
    assert fresh(good).status == "draft"
    done = page.form().send()

    assert [fresh(each).status for each in (good, bad, untouched)] == ["ordered", "draft", "draft"]
    assert f"Submitted: {good}." in done.text
    assert f"{bad} cannot be submitted yet. Choose a vendor." in done.text


def test_a_row_that_changed_after_it_was_shown_is_left_alone(visit, office, books):
    order = books.order()
    form = tick(visit(office.buyer), "/orders/", "cancel", order).form()
    books.change_line(order, quantity=5)

    assert form.send().status == 400
    assert "changed after you opened it" in form.send(reason="Not needed").text
    assert fresh(order).status == "ordered"


def test_a_payment_run_pays_what_it_showed_and_only_once(visit, office, books):
    whole, part = (books.invoice(books.delivered()) for _each in range(2))
    books.pay(part, 30)
    held = books.invoice(books.order(), 1)

    page = tick(visit(office.clerk), "/invoices/", "pay", whole, part, held)
    assert sorted(page.texts(".chosen span")) == [
        f"Acme Supplies · {each}" for each in ("Nothing to pay", "USD 100.00", "USD 70.00")
    ]
    form = page.form()
    for _click in range(2):
        assert "Recorded as paid" in form.send(method="Transfer").text

    paid = Payment.objects.filter(method="Transfer").values_list("invoice", "amount")
    assert sorted(paid) == sorted([(whole.pk, Decimal(100)), (part.pk, Decimal(70))])


def test_a_return_after_the_showing_stops_that_payment(visit, office, books):
    order = books.delivered()
    form = tick(visit(office.clerk), "/invoices/", "pay", books.invoice(order)).form()
    books.send_back(order, 2)

    assert "changed after you opened it" in form.send().text
    assert not Payment.objects.exists()


def test_vendors_are_archived_through_their_service(visit, office):
    vendors = [office.vendor, office.add_vendor("OTHER")]

    tick(visit(office.buyer), "/vendors/", "archive", *vendors).form().send()

    assert not Vendor.objects.filter(is_active=True).exists()
    assert events(office.vendor) == ["created", "changed"]


def test_nobody_gets_an_action_or_a_row_that_is_not_theirs(visit, office):
    theirs, own = office.draft(), office.draft(by=office.requester)
    requester = visit(office.requester)

    assert "no such action" in tick(requester, "/orders/", "cancel", own).text
    assert tick(requester, "/orders/", "submit", theirs, own).texts(".chosen strong") == [str(own)]
    assert str(theirs).encode() not in tick(requester, "/orders/", "csv", theirs, own).content


def test_ticked_rows_are_exported(visit, office):
    wanted, other = office.draft(line(3)), office.draft()
    auditor = visit(office.auditor)

    rows = tick(auditor, "/orders/", "csv", wanted).content.decode()
    assert (str(wanted) in rows, str(other) in rows) == (True, False)
    assert tick(auditor, "/orders/", "xlsx", wanted).response["Content-Type"] == XLSX
    assert "Tick from 1 to 200 rows" in tick(auditor, "/orders/", "csv").text


def test_a_saved_filter_is_its_users_own_and_can_be_removed(visit, office):
    draft, _placed = office.draft(), office.submitted()
    buyer = visit(office.buyer)
    assert "Save this filter" not in buyer.get("/orders/").text

    form = buyer.get("/orders/", status="draft", sort="-total", page=1).form(".chips form")
    assert form.send(action="save_filter", name=" ").status == 400
    form.send(action="save_filter", name="Big drafts")

    page = buyer.get("/orders/").follow("Big drafts")
    assert page.url == "/orders/?sort=-total&status=draft"
    assert page.texts("tbody a") == [str(draft)]
    assert "Big drafts" not in buyer.get("/vendors/").text
    assert "Big drafts" not in visit(office.auditor).get("/orders/").text

    assert "Big drafts" not in page.form(".chips form").send(forget="Big drafts").text

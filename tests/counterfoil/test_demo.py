from collections import Counter

from counterfoil.demo import fill_demo
from invoices.models import Invoice, Payment
from invoices.queries.invoices import held, unpaid
from organization.access import Actor
from procurement.models import Amendment, OrderLine, PurchaseOrder, Receipt
from procurement.queries.documents import order_ubl
from procurement.queries.orders import get_order
from tests.support.books import assert_verified
from vendors.models import BankAccount


def tally(model, field):
    return Counter(model.objects.values_list(field, flat=True))


def test_the_demo_shows_the_whole_path_from_order_to_payment(db):
    fill_demo(password="a long test password")
    invoices, orders = Invoice.objects.all(), PurchaseOrder.objects.all()

    assert tally(Receipt, "kind").keys() == {"receipt", "return"}
    assert tally(PurchaseOrder, "receipt_status").keys() == {"none", "partial", "full"}
    assert tally(Amendment, "state") == {"applied": 2, "pending": 1}
    assert tally(BankAccount, "state") == {"active": 12, "proposed": 1}
    assert set(orders.filter(status="closed").values_list("closed_itself", flat=True)) == {
        True,
        False,
    }
    assert OrderLine.objects.filter(is_closed=True).count() == 1
    assert orders.filter(credit_due__gt=0).count() == 1
    for placed in orders.filter(status="ordered"):
        document = order_ubl(get_order(placed.pk, actor=Actor.system()))
        assert placed.number.encode() in document.read()

    assert held(invoices).exclude(source="entered").count() == 2
    entered = held(invoices).filter(source="entered")
    assert {each.vendor.code: {d.code for d in each.discrepancies} for each in entered} == {
        "KESTREL": {"price"},
        "TRUELINE": {"missing_receipt"},
        "FOXRIVER": {"unordered_charge"},
        "INKWELL": {"possible_duplicate", "quantity"},
        "OLSEN": {"bank_account"},
        "BRIGHTSIDE": {"no_order"},
    }
    assert invoices.get(awaits_approval=True).vendor.code == "BRIGHTSIDE"
    assert tally(Invoice, "match_status")["accepted"] == 1
    assert max(len(each.link_list) for each in invoices) == 2

    owed = list(unpaid(invoices))
    assert sum(each.is_settled_in_part for each in owed) == 1
    assert sum(bool(each.due_date and each.due_date < each.company.today()) for each in owed) == 1
    assert Payment.objects.exclude(credit_note=None).count() == 1
    assert Payment.objects.filter(discount__gt=0).count() == 1
    assert_verified()

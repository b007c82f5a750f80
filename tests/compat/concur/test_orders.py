from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foundation.audit.queries import history_of
from procurement.inputs import AllocationInput
from procurement.models import Delivery, PurchaseOrder
from procurement.progress import needs_receipt
from procurement.services.placing import close_order
from procurement.services.submission import approve_order, reject_order
from tests.support.concur import (
    NUMBER,
    ORDERS,
    Concur,
    address,
    everything,
    failed,
    item,
    message,
    succeeded,
)
from tests.support.office import events, fresh, line
from tests.support.pages import Visitor


def test_every_field_comes_back(erp):
    erp.save(everything())

    order = erp.order()
    assert erp.read(order.pop("URI"))["PurchaseOrderNumber"] == NUMBER
    assert [order["LineItem"][1].pop("Allocation")] == [[]]
    assert order == everything()


def test_fields_with_a_meaning_are_the_orders_own(erp, stored):
    erp.save(everything())

    order = stored()
    wrap, fitting = order.line_list
    assert (order.status, order.total) == ("ordered", Decimal("205.81"))
    assert order.payment_summary == "Net 30 days; 2.5% off within 10 days"
    assert (order.ship_to.name, order.vendor_address.city) == ("Goods in", "Akron")
    assert [each.net for each in wrap.allocation_list] == [90, 30]
    assert wrap.allocation_list[1].custom_attributes["Custom20"] == "second 20"
    assert (needs_receipt(wrap, order), needs_receipt(fitting, order)) == (True, False)
    assert history_of(order).first().door == "concur"
    assert not Delivery.objects.exists()


def test_what_real_integrations_send_is_understood(erp, stored):
    wrap = item(
        Quantity=10,
        UnitPrice=0.1,
        PurchaseOrderReceiptType="WQTY",
        IsReceiptRequired="Y",
        Allocation=[{"Amount": "0.25"}],
        VatRate="nonsense",
    )
    ship_to = address(StateProvince=None, State="KY", CountryCode="us")
    sent = message(wrap, OrderDate="2025-03-04T23:30:00.384-08:00", ShipToAddress=ship_to)
    erp.save({**sent, "Name": None, "Tax": "", "Stranger": None, "VatAmountOne": "1"})

    order = erp.order()
    assert stored().order_date == date(2025, 3, 4)
    assert order["ShipToAddress"]["StateProvince"] == "KY"
    assert order["LineItem"][0]["PurchaseOrderReceiptType"] == "QUANTITY_RECEIPT"
    assert order["LineItem"][0]["Allocation"] == [
        {"Amount": "0.25", "GrossAmount": "0.25", "Percentage": "25"}
    ]
    assert "VatAmountOne" not in order


def test_thirds_may_be_rounded(erp):
    thirds = [{"Amount": "400", "Percentage": each} for each in ("33.33", "33.33", "33.34")]
    erp.save(message(item(Quantity="100", Allocation=thirds)))

    shown = erp.order()["LineItem"][0]["Allocation"]
    assert [each["Percentage"] for each in shown] == ["33.33", "33.33", "33.34"]


def test_an_order_is_found_by_its_number_or_either_id(erp):
    erp.save(message(PurchaseOrderNumber="2025/7", ID="erp-1"))

    for reference in ("2025/7", "2025%2F7", "erp-1", PurchaseOrder.objects.get().pk):
        assert erp.order(reference)["PurchaseOrderNumber"] == "2025/7"


def test_a_tax_id_that_the_vendor_lacks_is_pointed_out(erp):
    assert "not on the vendor's record" in erp.save(message(PoVendorTaxId="99-1"))["Message"]


def test_the_stated_tax_ids_show_on_the_page_and_change_by_revision(office, erp, stored):
    erp.save(message(PoVendorTaxId="99-1", ProvincialTaxId="PST-1"))
    erp.save(message(ProvincialTaxId="PST-2"))

    facts = " ".join(Visitor(office.buyer).get(stored()).texts(".facts"))
    assert "99-1" in facts and "PST-2" in facts
    assert stored().revision == 2


@pytest.mark.parametrize("state", ["ordered", "pending_approval", "rejected", "closed"])
def test_the_same_body_twice_changes_nothing(office, erp, stored, state):
    if state in ("pending_approval", "rejected"):
        office.rule(0)
    sent = {**everything(), "VendorCode": "acme", "PaymentTerms": "Net 30"}
    erp.save(sent)
    if state == "rejected":
        reject_order(stored().pk, actor=office.approver, reason="Not now")
    if state == "closed":
        close_order(stored().pk, actor=office.buyer, reason="Done")
    before = stored().version, events(stored()), erp.order()

    assert "is as it was" in erp.save(sent)["Message"]
    succeeded(erp.put(ORDERS, sent))
    assert (stored().version, events(stored()), erp.order()) == before
    assert stored().status == state


def test_an_order_from_the_pages_survives_being_read_and_sent_back(office, erp):
    office.tax_code("VAT", VAT=20)
    share = AllocationInput(cost_center=office.cost_center("OPS").code, percent=Decimal(40))
    order = office.submitted(
        line(3, "9.99", tax_code="VAT", discount_percent=Decimal(5), allocations=[share]),
        custom_attributes={"Project": "Roof"},
        shipping_method="A courier with a long name",
    )
    shown = erp.order(order.number)
    assert shown["LineItem"][0]["ExternalID"] == str(order.line_list[0].pk)

    erp.save(shown)
    assert fresh(order).version == order.version

    shown["LineItem"][0]["Allocation"][0]["Custom1"] = "North"
    erp.save({**shown, "Custom1": "Urgent"})
    after = fresh(order)
    (share,) = after.line_list[0].allocation_list
    assert after.custom_attributes == {"Project": "Roof", "Custom1": "Urgent"}
    assert (share.cost_center.code, share.percent) == ("OPS", 40)
    assert (after.total, after.line_list[0].stated_tax) == (order.total, None)


def test_an_update_is_an_amendment_and_omitted_lines_and_fields_stay(erp, stored):
    erp.save(message(item(), item(ExternalID="B"), Name="Wrap", Custom1="x", Custom2="y"))

    recoded = item(ExternalID="B", Quantity="4", ExpenseType=None, AccountCode="6100")
    succeeded(erp.put(ORDERS, message(item(ExternalID="C"), recoded, Custom2="")))

    order = stored()
    assert [(each.external_id, each.quantity, each.expense_type) for each in order.line_list] == [
        ("A", 10, "Packaging"),
        ("B", 4, ""),
        ("C", 10, "Packaging"),
    ]
    assert (order.revision, order.title, order.custom_attributes) == (2, "Wrap", {"Custom1": "x"})
    assert erp.order()["IsChangeOrder"] is True


def test_a_tax_that_is_stated_again_does_not_follow_the_quantity(erp, stored):
    erp.save(message(item(Tax="6.00")))
    erp.save(message(item(Tax="6.00", Quantity="5")))

    assert stored().tax == 6


def test_a_rise_waits_for_approval_and_may_be_sent_again_meanwhile(office, erp, stored):
    office.rule(200)
    erp.save(message())
    larger = message(item(), item(ExternalID="B", LineNumber="20"), AmountWithoutVat="240")

    for _try in range(2):
        assert "Revision 2 waits for approval" in erp.save(larger)["Message"]
    assert erp.order()["AmountWithoutVat"] == "120.00"
    assert erp.fail(message(item(Quantity="50")))[0] == 9999
    assert erp.fail({**larger, "Status": "Closed"})[0] == 9999

    approve_order(stored().pk, actor=office.approver)
    assert [each["LineNumber"] for each in erp.order()["LineItem"]] == ["1", "20"]
    assert stored().amendments.count() == 1


def test_a_submitted_order_is_frozen_and_a_rejected_one_is_submitted_anew(office, erp, stored):
    office.rule(100)
    assert "Pending approval" in erp.save(message())["Message"]
    assert erp.order()["Status"] == "Pending Approval"
    assert erp.fail(message(item(Quantity="9")))[0] == 9999

    reject_order(stored().pk, actor=office.approver, reason="Too many")
    erp.save(message(item(Quantity="5")))
    assert (stored().status, stored().total) == ("ordered", 60)


def test_only_a_key_with_the_scope_skips_approval(office, vendor, stored):
    office.rule(0)
    Concur(office.key(office.buyer, "bypass_approval")).save(message())

    assert stored().status == "ordered"
    assert "approval_bypassed" in events(stored())


def test_the_status_closed_closes_an_order(erp, stored):
    erp.save(message())
    for _try in range(2):
        erp.save(message(Status="Closed"))

    assert (erp.order()["Status"], events(stored()).count("closed")) == ("Closed", 1)


def test_the_ledger_code_chooses_among_companies(office, erp, stored):
    north = office.add_company("NORTH")
    assert erp.fail(message()) == (8000, "Header|LedgerCode", None)

    erp.save(message(LedgerCode="north"))
    assert stored().company == north

    erp.save(message(LedgerCode=office.company.code))
    assert erp.fail(message(Name="Which one?"))[0] == 9999
    failed(erp.get(f"{ORDERS}/{NUMBER}"), 409)


@pytest.mark.slow
def test_a_long_order_takes_no_query_per_line(erp):
    def queries(number, count):
        def sent(quantity):
            shares = [{"Amount": "5", "Custom1": "x"}]
            items = (
                item(ExternalID=f"L{n}", Quantity=quantity, Allocation=shares) for n in range(count)
            )
            return message(*items, PurchaseOrderNumber=number)

        with CaptureQueriesContext(connection) as captured:
            erp.save(sent("2"))
            erp.save(sent("3"))
            succeeded(erp.receive(PurchaseOrderNumber=number, LineItemExternalID="L0"))
            assert len(erp.order(number)["LineItem"]) == count
        # SQLite takes only so many values in one INSERT.
        return sum(not each["sql"].startswith("INSERT") for each in captured), len(captured)

    few, many = queries("SHORT", 2), queries("LONG", 1000)
    assert many[0] <= few[0]
    assert many[1] < few[1] + 150


def test_the_orders_page_shows_what_was_sent(office, erp, stored, client):
    erp.save(everything())
    client.force_login(office.buyer.user)

    page = client.get(stored().get_absolute_url()).text
    texts = ("Goods in", "PR-88", "GL1", "ROAD", "tail lift", "PW-500", "Packaging", "6100")
    custom = ("header 24", "line 20", "second 20")
    assert [text for text in (*texts, *custom) if text not in page] == []

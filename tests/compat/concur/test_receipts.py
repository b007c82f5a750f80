from datetime import date

import pytest

from procurement.models import Receipt
from procurement.services.placing import cancel_order
from tests.support.concur import Concur, failed, item, message, succeeded


@pytest.fixture(autouse=True)
def order(erp, stored):
    erp.save(message(item(IsReceiptRequired="true", UnitOfMeasureCode="roll")))
    return stored()


def movements():
    receipts = Receipt.objects.order_by("created_at")
    return [each.signed(each.line_list[0].quantity) for each in receipts]


def test_each_message_sets_the_total_so_a_retry_is_harmless(erp, stored):
    for total in ("4", "4", "7", "5", "5"):
        succeeded(erp.receive(ReceivedQuantity=total))

    assert movements() == [4, 3, -2]
    assert stored().line_list[0].received_quantity == 5


def test_without_a_quantity_it_is_all_or_nothing(erp):
    succeeded(erp.receive(IsReceived="N", ReceivedQuantity="3"))
    for flag in ("Y", "true", "false"):
        succeeded(erp.receive(IsReceived=flag))

    assert movements() == [3, 7, -10]


def test_the_receipt_has_what_was_sent(erp):
    papers = {"DeliverySlipNumber": "DN-5", "GoodsReceiptNumber": "G-9", "Custom10": "Bay 2"}
    succeeded(erp.receive(ReceivedDate="2025-03-09", UnitOfMeasureCode="ROLL", **papers))

    receipt = Receipt.objects.get()
    assert (receipt.received_on, receipt.delivery_note) == (date(2025, 3, 9), "DN-5")
    assert receipt.comment == "GoodsReceiptNumber: G-9\nCustom10: Bay 2"


def test_an_invoice_matches_what_was_received(erp, books, order):
    succeeded(erp.receive(ReceivedQuantity="6"))

    assert books.invoice(order, 6).match_status == "matched"


@pytest.mark.parametrize(
    ("code", "name", "value"),
    [
        (1000, "PurchaseOrderNumber", "NONE"),
        (1000, "PurchaseOrderNumber", ""),
        (8000, "IsReceived", None),
        (8000, "LineItemExternalID", None),
        (8001, "DeliverySlipNumber", "x" * 101),
        (8002, "ReceivedQuantity", "-1"),
        (8002, "ReceivedDate", "yesterday"),
        (8003, "UnitOfMeasureCode", "pallet"),
        (9999, "LineItemExternalID", "Z"),
        (9999, "ReceivedQuantity", "11"),
        (9999, "ReceivedDate", "2199-01-01"),
        (9999, "Deleted", "Y"),
    ],
)
def test_a_bad_receipt_records_nothing(erp, code, name, value):
    line = value if name == "LineItemExternalID" else "A"

    assert failed(erp.receive(**{name: value})) == (code, f"Header|{name}", line)
    assert movements() == []


def test_a_cancelled_order_takes_no_receipt(office, erp, order):
    cancel_order(order.pk, actor=office.buyer, reason="Not needed")

    assert "Reactivate it first" in erp.receive().json()["ErrorMessage"]
    assert movements() == []


def test_receiving_takes_the_role_the_scope_and_the_company(office):
    failed(Concur(office.key(office.buyer)).receive(), 403)
    failed(Concur(office.key(office.receiver, "orders:write")).receive(), 403)
    stranger = office.user("stranger", "receiver", companies=[office.add_company("NORTH")])
    assert failed(Concur(office.key(stranger)).receive())[0] == 1000

    succeeded(Concur(office.key(office.receiver, "receipts:write")).receive())

from decimal import Decimal

import pytest

from inventory.models import Sku, Unit
from procurement.inputs import LineInput
from procurement.models import PurchaseOrder, Receipt
from tests.support.office import refused
from tests.support.pazy import SKUS, data, error, item

pytestmark = pytest.mark.usefixtures("verified_afterwards")


def received():
    return [line.received_quantity for line in PurchaseOrder.objects.get().line_list]


def test_goods_are_received_by_identifier_or_sku_code(pazy):
    order = pazy.order(item("Blue pens", skuCode="PEN"), item("A5", skuCode="PAD"), state="ACTIVE")

    answer = data(pazy.receive(order, item("blue pens", 4), item("PAD", 10, 27.5)))

    receipt = Receipt.objects.get()
    assert answer == {"id": str(receipt.pk), "grnNumber": "GRN-1", "status": "RECEIVED"}
    assert (received(), str(receipt.received_on)) == ([4, 10], "2025-03-10")
    assert [line.comment for line in receipt.line_list] == [
        "",
        "Received at a rate of INR 27.50; the order says INR 25.00.",
    ]


def test_lines_with_one_identifier_are_told_apart_by_rate_and_room(pazy):
    order = pazy.order(item(rate=25), item(rate=20), item(rate=20), state="ACTIVE")

    data(pazy.receive(order, item(rate=20), item(quantity=3, rate=20)))

    assert received() == [0, 10, 3]


def test_a_receipt_keeps_to_the_orders_state_lines_and_tolerance(pazy):
    order = pazy.order()
    assert error(pazy.receive(order, item()))[:2] == (409, "WRONG_STATUS")

    data(pazy.change(order, state="ACTIVE"))
    assert error(pazy.receive(order, item(quantity=11)))[0] == 409
    assert "/body/lineItems/1/identifier" in error(pazy.receive(order, item(), item("INK")))[2]
    assert "/body/lineItems/0/quantity" in error(pazy.receive(order, item(quantity=0)))[2]
    assert "/body/receivedDate" in error(pazy.receive(order, item(), receivedDate="2199-01-01"))[2]
    assert error(pazy.receive(order, item(), poId="nothing"))[0] == 404
    assert received() == [0]

    data(pazy.receive(order, item(quantity=5)))
    assert "/body/grnNumber" in error(pazy.receive(order, item(quantity=5)))[2]
    assert received() == [5]


def test_each_sku_succeeds_or_fails_by_itself(pazy):
    ink = {"name": "Ink", "itemCode": "INK", "unit": "litre", "rate": 310.5, "hsnSac": "3215"}
    skus = [
        ink,
        {"name": "Another pen", "itemCode": "pen", "unit": "dozen"},
        {"name": "Ink again", "itemCode": "ink"},
        {"itemCode": "X", "rate": "5"},
        {"name": "Bad\ud800", "itemCode": "Y"},
        7,
        {"name": "Tape", "itemCode": "TAPE", "unit": "EACH"},
    ]

    result = data(pazy.post(SKUS, {"skus": skus}))

    assert (result["total"], result["successCount"], result["failureCount"]) == (7, 2, 5)
    assert result["created"][0] == {"id": str(Sku.objects.get(code="INK").pk), **ink}
    assert result["failed"][0] == {
        "name": "Another pen",
        "itemCode": "pen",
        "error": "itemCode: This code is taken. Codes compare in any case.",
    }
    assert result["failed"][2]["error"] == "rate: must be number; name: This field is required."
    assert {unit.code for unit in Unit.objects.all()} == {"each", "litre"}


@pytest.mark.parametrize("count", [0, 101])
def test_one_to_a_hundred_skus(pazy, count):
    skus = [{"name": "Ink", "itemCode": f"INK-{n}"} for n in range(count)]

    assert error(pazy.post(SKUS, {"skus": skus}))[:2] == (400, "VALIDATION_ERROR")


def test_a_skus_rate_shows_on_its_page_and_prefills_lines(india, pazy, visit):
    pazy.post(SKUS, {"skus": [{"name": "Ink", "itemCode": "INK", "unit": "each", "rate": 310.5}]})
    ink = Sku.objects.get(code="INK")

    def prefilled(currency="INR", **fields):
        order = india.draft(LineInput(sku="INK", **fields), currency=currency)
        return order.line_list[0].unit_price

    assert "INR 310.50" in visit(india.buyer).get(ink).text.replace("\xa0", " ")
    assert prefilled() == Decimal("310.50")
    assert prefilled("USD") == prefilled(unit="box") == 0

    india.price(ink, "299", currency="INR")
    assert prefilled() == 299
    with refused(problems={"/currency": "required"}):
        india.sku("GLUE", standard_price=Decimal(5))

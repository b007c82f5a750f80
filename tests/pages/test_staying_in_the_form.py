import json
from io import BytesIO

from pypdf import PdfReader

from procurement.models import PurchaseOrder
from tests.support.office import events, fresh
from vendors.models import Vendor

LINES = json.dumps([{"description": "Hex bolts", "quantity": "200", "unit_price": "4.35"}])


def previewed(visitor, path, **values):
    form = visitor.get(path).form()
    form.action = f"{path}pdf/"
    return form.send(values)


def test_the_pdf_of_a_new_order_is_previewed_and_nothing_is_stored(visit, office):
    page = previewed(visit(office.buyer), "/orders/new/", vendor=office.vendor.code, lines=LINES)

    text = PdfReader(BytesIO(page.content)).pages[0].extract_text()
    assert all(each in text for each in ("Acme Supplies", "Hex bolts", "870.00", "not an order"))
    assert not PurchaseOrder.objects.exists()


def test_a_preview_shows_unsaved_changes_or_says_what_is_wrong(visit, office):
    order, buyer = office.draft(), visit(office.buyer)
    path = f"/orders/{order.pk}/edit/"

    pdf = previewed(buyer, path, lines=LINES).content
    assert "870.00" in PdfReader(BytesIO(pdf)).pages[0].extract_text()
    assert fresh(order).total == 10

    refused = previewed(buyer, path, lines=LINES.replace("200", "many"))
    assert (refused.status, "Line 1, quantity: Enter a number." in refused.text) == (400, True)


def test_a_vendor_is_added_once_from_the_dialog(visit, office):
    form = visit(office.buyer).get("/vendors/quick/", name="Müller GmbH").form("form")

    for _click in range(2):
        (found,) = form.send(email="a@mueller.example").response.json()["results"]
        assert (found["value"], found["label"]) == ("MULLER-GMBH", "Müller GmbH")
    assert events(Vendor.objects.get()) == ["created"]


def test_the_dialog_refuses_a_namesake_and_a_bad_address(visit, office):
    form = visit(office.buyer).get("/vendors/quick/", name=office.vendor.name.upper()).form("form")

    assert "of this name already" in form.send().response.text
    assert form.send(name="New", email="nobody").status == 400
    assert Vendor.objects.count() == 1

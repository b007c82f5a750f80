from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from foundation.notes.models import Note
from invoices.models import Invoice
from procurement.models import PurchaseOrder
from tests.support.exsited import answer, at, errors, item, priced


def entered(response):
    return answer(response, 201)["purchase_invoice"]


def test_an_invoice_without_lines_bills_what_is_left(api):
    order = api.order(id="P1")

    first = entered(api.invoice(order, id="A-1", lines=[{"item_id": "bolt", "item_quantity": "4"}]))
    rest = entered(api.invoice(order))

    assert [(each["id"], each["status"], each["total"]) for each in (first, rest)] == [
        ("A-1", "ACTIVE", "40.00"),
        ("P1-INV2", "ACTIVE", "60.00"),
    ]
    assert errors(api.invoice(order)) == {"purchase_invoice.lines": "required"}
    assert api.read(at(order, "purchase-invoices"))["pagination"]["records"] == 2


def test_an_invoice_above_the_orders_price_is_held_and_says_why(api):
    order = api.order()
    row = {"uuid": order["lines"][0]["uuid"], "item_quantity": "10", **priced("11.00")}

    invoice = entered(api.invoice(order, id="A-1", lines=[row]))

    assert (invoice["status"], invoice["total"]) == ("HELD", "110.00")
    assert [each["code"] for each in invoice["discrepancies"]] == ["price"]
    assert api.again(order)["kpis"]["total_expense"] == 0


def test_an_invoice_that_names_an_unconfirmed_bank_account_is_held(books, api):
    books.bank_account("DE89370400440532013000")
    details = {"bank_name": "Elsewhere", "account_number": "GB33BUKB20201555555555"}

    invoice = entered(api.invoice(api.order(), external_bank_details=details))

    assert (invoice["status"], invoice["external_bank_details"]) == ("HELD", details)


def test_an_invoice_is_not_entered_twice(api):
    api.order(invoice={"id": "A-1"})

    assert api.invoice(api.order(), id="a 1").status_code == 409
    assert Invoice.objects.count() == 1


def test_an_id_that_two_vendors_use_needs_the_uuid(office, api):
    office.add_vendor("OTHER")
    api.order(invoice={"id": "1"})
    second = entered(api.invoice(api.order(account_id="OTHER"), id="1"))

    assert errors(api.get("purchase-invoices/1"), 409) == {"": "ambiguous"}
    assert api.read(f"purchase-invoices/{second['uuid']}")["purchase_invoice"] == second


def test_kpis_follow_invoices_credits_and_payments(books, api):
    order = api.order()
    late = {"issue_date": "2020-01-01", "due_date": "2020-02-01"}
    entered(api.invoice(order, id="LATE", lines=[item("6")], **late))
    entered(api.invoice(order, id="NEW", lines=[item("3")], issue_date="2020-03-01"))
    invoice = Invoice.objects.get(number="LATE")
    payment = books.pay(invoice, "25.10")
    books.credit(PurchaseOrder.objects.get(), 1, against=invoice)

    assert api.again(order)["kpis"] == {
        **order["kpis"],
        "estimated_total": 100,
        "total_expense": 80,
        "total_outstanding": Decimal("54.90"),
        "total_overdue": Decimal("24.90"),
        "last_invoice_issue_date": "2020-03-01T00:00:00Z",
        "last_invoice_total": 30,
        "total_purchase_invoice": 2,
    }
    shown = api.read("purchase-invoices/LATE")["purchase_invoice"]["kpis"]
    assert {name: value for name, value in shown.items() if value} == {
        "outstanding": Decimal("24.90"),
        "overdue": Decimal("24.90"),
        "last_payment_date": f"{payment.paid_on}T00:00:00Z",
        "payment_applied": Decimal("25.10"),
        "credit_applied": 10,
        "credit_issued": "10.00",
    }

    books.void(Invoice.objects.get(number="NEW"))
    voided = api.read("purchase-invoices/NEW")["purchase_invoice"]
    assert (voided["status"], voided["kpis"]["outstanding"]) == ("VOIDED", 0)
    assert voided["kpis"]["voided_on"]
    assert api.again(order)["kpis"]["total_expense"] == 50


def test_an_invoice_for_two_orders_counts_in_each_for_its_share(books, api):
    small, large = api.order(item("1")), api.order(item("3"))
    both = list(PurchaseOrder.objects.values_list("pk", flat=True))
    books.pay(books.invoice(None, orders=both), 20)

    kpis = [api.again(order)["kpis"] for order in (small, large)]

    assert [(k["total_expense"], k["total_outstanding"]) for k in kpis] == [(10, 5), (30, 15)]


def test_activity_logs_are_the_audit_trail(books, api):
    order = api.order()
    books.change_line(PurchaseOrder.objects.get(), quantity=8)

    order = api.again(order)

    assert [(e["activity"], e["source"], e["created_by"]) for e in order["activity_logs"]] == [
        ("CREATED", "EXSITED", "erp@example.com"),
        ("SUBMITTED", "EXSITED", "erp@example.com"),
        ("APPROVED_WITHOUT_RULE", "EXSITED", "erp@example.com"),
        ("PLACED", "EXSITED", "erp@example.com"),
        ("AMENDED", "PAGES", "buyer@example.com"),
    ]
    assert order["last_updated_by"] == "buyer@example.com"


def test_a_receipt_comes_back_and_stays_within_the_order(books, api):
    order = api.order(item(**priced("10", warehouse="DOCK")))
    fields = {"receipt_status": "PARTIAL", "tracking_number": "1Z9", "id": "R-1"}

    answer(api.receive(order, "4", date="2026-01-05", receipt_note="Dented", **fields), 201)

    receipt = api.read("item-receipts/R-1")["item_receipt"]
    assert receipt.items() >= {**fields, "note": "Dented", "date": "2026-01-05T00:00:00Z"}.items()
    (row,) = receipt["receipts"]
    assert (row["warehouse"], row["receipt_left"]) == ("North dock", "6")
    assert list(errors(api.receive(order, "7"), 409)) == [
        "item_receipt.receipts[0].receipt_quantity"
    ]

    books.send_back(PurchaseOrder.objects.get(), 1)
    listed = api.read(at(order, "item-receipts"))["purchase_order"]["item_receipts"]
    assert [each["receipts"][0]["receipt_quantity"] for each in listed] == ["-1", "4"]


def test_a_note_takes_several_files_and_no_script(api):
    order = api.order()
    files = [SimpleUploadedFile("quote.pdf", b"%PDF"), SimpleUploadedFile("photo.png", b"png")]
    body = "<b>Agreed</b><script>alert(1)</script>"

    added = answer(api.upload(at(order, "notes"), {"note": body, "file": files}), 201)

    assert added["purchase-order"] == added["purchase_order"]
    place = at(order, f"notes/{added['purchase-order']['notes']['uuid']}")
    note = api.read(place)["purchase_order"]["note"]
    assert "<b>Agreed</b>" in note["content"] and "script" not in note["content"]
    assert [file["name"] for file in note["files"]] == ["quote.pdf", "photo.png"]
    assert api.get(f"{place}/files/{note['files'][1]['uuid']}/content").getvalue() == b"png"
    assert api.get(place.replace(order["id"], api.order()["id"])).status_code == 404


def test_an_empty_or_misspelled_note_is_refused(api):
    notes = at(api.order(), "notes")

    assert errors(api.upload(notes, {"note": ""})) == {"note": "required"}
    assert errors(api.upload(notes, {"note": "x", "file": "text"})) == {"file[0]": "invalid"}
    misspelled = {"note": "x", "files": SimpleUploadedFile("a.txt", b"a")}
    assert errors(api.upload(notes, misspelled)) == {"files": "unknown_field"}
    assert not Note.objects.exists()

"""Search finds any part of a word, and follows every change to what it reads."""

import pytest
from django.db import connection

from foundation.search import queries
from foundation.search.indexing import fill
from invoices.models import Invoice
from invoices.queries.invoices import search_invoices
from procurement.inputs import LineInput, OrderInput
from procurement.models import OrderText, PurchaseOrder
from procurement.queries.orders import search_orders
from procurement.services.drafts import delete_order, update_order
from tests.support.books import Books, extra
from tests.support.office import SYSTEM, line, run_jobs
from tests.support.spreadsheets import run_import
from vendors.services import save_vendor


def orders(text):
    return [each.number for each in search_orders(PurchaseOrder.objects.all(), text)]


def invoices(text):
    return [each.number for each in search_invoices(Invoice.objects.all(), text)]


@pytest.mark.parametrize("few", [500, 0], ids=["rare", "common"])
def test_every_word_is_found_somewhere_in_an_order_or_its_vendor(office, monkeypatch, few):
    monkeypatch.setattr(queries, "FEW", few)
    other = office.add_vendor("ZED", name="Zephyr Tools")
    office.draft(line(description="Pipe 50% off"), number="B-2", vendor=other.code)
    office.draft(
        line(description='Hex bolt\n3/4" Ölfilter', item_code="HB_10", part_number="X-991"),
        line(description="Washer"),
        number="A-1",
        title="Spring restock",
        reference="REQ-7",
        vendor_reference="Q-88",
    )

    for text in ["a-1", "STOCK", "req-7", "q-88", "ex bol", "b_1", "x-99", '3/4"', "öLFIL", "acm"]:
        assert orders(text) == ["A-1"], text
    assert orders("washer bolt supplies spring") == ["A-1"]
    assert orders("zephyr pipe") == orders("zed") == orders("%") == ["B-2"]
    assert orders("p") == orders("\x00") == ["A-1", "B-2"]
    for text in ["zephyr bolt", "hexbolt", "h_x", "he%lt", "bolt OR pipe", "bolt*", "\\"]:
        assert orders(text) == [], text


def test_search_follows_a_draft_and_its_vendor(office):
    order = office.draft(line(description="Hammer"), line(description="Tongs"), number="A")
    hammer = LineInput(id=order.line_list[0].pk)

    def change(**fields):
        update_order(order.pk, OrderInput(**fields), actor=office.buyer)

    change(lines=[hammer])
    assert (orders("hammer"), orders("tongs")) == (["A"], [])
    change(lines=[LineInput(id=hammer.id, description="Mallet")])
    assert (orders("mallet"), orders("hammer")) == (["A"], [])
    change(title="Forge")
    assert orders("forge mallet") == ["A"]

    vendor = office.add_vendor("ZED", name="Zephyr")
    change(vendor="ZED")
    vendor.name = "Boreas"
    save_vendor(vendor, actor=SYSTEM)
    assert (orders("boreas"), orders("zephyr"), orders("acme")) == (["A"], [], [])

    delete_order(order.pk, actor=office.buyer)
    assert not OrderText.objects.exists()


def test_search_finds_what_an_amendment_adds(office):
    order = office.submitted(number="A")
    Books(office).amend(order, line(description="Anvil"))
    assert orders("anvil widget") == ["A"]


def test_search_finds_imported_orders(office):
    file = f"number,vendor,description,quantity,unit price\nP-1,{office.vendor.code},Rasp,1,5\n"
    run_import("orders", file, office.buyer)
    assert orders("rasp acme") == ["P-1"]


def test_an_invoice_is_found_by_its_lines_and_its_orders_present_number(office):
    draft = office.draft(number="OLD-1")
    Books(office).invoice(draft, lines=[extra(5)], source="file", payment_reference="RF18")
    assert invoices("old-1 wrap acme rf18 inv-1") == ["INV-1"]

    update_order(draft.pk, OrderInput(number="NEW-2"), actor=office.buyer)
    run_jobs()
    assert (invoices("new-2"), invoices("old-1")) == (["INV-1"], [])


def test_an_upgrade_gives_earlier_orders_the_text_that_saving_would(office):
    office.draft(line(description="Hex bolt"), line(part_number="X-1"), title="Straße")
    saved = OrderText.objects.get().text
    OrderText.objects.all().delete()

    of_lines = [f"lines__{name}" for name in OrderText.line_fields]
    fill(OrderText, PurchaseOrder, OrderText.document_fields, of_lines)
    assert sorted(OrderText.objects.get().text.split()) == sorted(saved.split())


@pytest.mark.parametrize("table", ["procurement_ordertext", "invoices_invoicetext"])
def test_the_migrations_leave_the_trigram_index_in_place(db, table):
    if connection.vendor == "sqlite":
        sql = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = %s"
        needed = {f"{table}_{event}" for event in ("insert", "update", "delete")}
    else:
        sql, needed = "SELECT indexname FROM pg_indexes WHERE tablename = %s", {f"{table}_trigrams"}

    with connection.cursor() as cursor:
        cursor.execute(sql, [table])
        assert needed <= {name for (name,) in cursor.fetchall()}

"""Every list works alike."""

import csv
from datetime import date
from io import BytesIO, StringIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from foundation.ui import lists, paging
from procurement.models import PurchaseOrder
from procurement.services.drafts import delete_order
from tests.support.office import line

LISTS = {
    "/orders/": lambda office, name: office.draft(number=name),
    "/vendors/": lambda office, name: office.add_vendor(name),
    "/skus/": lambda office, name: office.sku(name),
}
every_list = pytest.mark.parametrize(("url", "add"), LISTS.items(), ids=list(LISTS))


def first_column(page):
    return page.texts("tbody .tick + td")


@every_list
def test_an_empty_list_says_what_to_do_first(office, visit, url, add):
    assert "the first" in visit(office.buyer).get(url).texts(".empty a")[0]


@every_list
def test_search_finds_by_part_of_a_word_in_any_case(office, visit, url, add):
    add(office, "ALPHA-1"), add(office, "BETA-2")
    assert first_column(visit(office.buyer).get(url, q="lpha")) == ["ALPHA-1"]


@every_list
def test_a_list_takes_no_query_for_each_row(office, visit, url, add):
    def count():
        with CaptureQueriesContext(connection) as queries:
            assert buyer.get(url).status == 200
        return len(queries)

    buyer = visit(office.buyer)
    add(office, "N0")
    few = count()
    for number in range(1, 12):
        add(office, f"N{number}")
    assert count() == few


def test_every_row_is_on_exactly_one_page(office, visit):
    codes = [office.add_vendor(f"V{number:02}").code for number in range(53)]
    first = visit(office.buyer).get("/vendors/")

    assert first_column(first) + first_column(first.follow("Next")) == codes


@pytest.fixture
def seven_orders(office, monkeypatch):
    """On pages of two, counted up to five."""
    monkeypatch.setattr(lists, "PAGE_SIZE", 2)
    monkeypatch.setattr(paging, "MAX_COUNTED", 5)
    return [office.draft(number=number) for number in "GFEDCBA"]


def test_a_long_list_is_counted_only_so_far(office, visit, seven_orders):
    buyer = visit(office.buyer)
    places = [buyer.get("/orders/", page=n).texts(".pages span")[0] for n in (1, 3, 4, 99)]
    assert places == ["1–2 of more than 5", "5–6 of more than 6", "7–7 of 7", "7–7 of 7"]


@pytest.mark.parametrize("query", [{}, {"sort": "title"}])
def test_paging_there_and_back_shows_each_order_once_even_of_one_moment(
    office, visit, seven_orders, query
):
    PurchaseOrder.objects.update(created_at=seven_orders[0].created_at)
    there = [visit(office.buyer).get("/orders/", **query)]
    for _each in range(3):
        there.append(there[-1].follow("Next"))
    back = [there[-1]]
    for _each in range(3):
        back.insert(0, back[0].follow("Previous"))

    assert sorted(number for page in there for number in first_column(page)) == list("ABCDEFG")
    assert list(map(first_column, back)) == list(map(first_column, there))


def test_the_next_page_goes_on_from_the_last_row_shown(office, visit, seven_orders):
    first = visit(office.buyer).get("/orders/")
    office.draft(number="NEW")
    assert first_column(first.follow("Next")) == ["C", "D"]

    # Without that row, it goes by the page's number.
    delete_order(seven_orders[-2].pk, actor=office.buyer)
    assert first_column(first.follow("Next")) == ["C", "D"]
    assert first_column(visit(office.buyer).get("/orders/", page=2, after="x")) == ["C", "D"]


@every_list
def test_a_column_sorts_both_ways(office, visit, url, add):
    add(office, "B"), add(office, "C"), add(office, "A")
    buyer = visit(office.buyer)
    heading = buyer.get(url).texts("th")[0]

    up = buyer.get(url).follow(heading)
    assert first_column(up) == ["A", "B", "C"]
    assert first_column(up.follow(heading)) == ["C", "B", "A"]


@every_list
def test_an_export_holds_what_the_filters_show_and_formulas_stay_text(office, visit, url, add):
    add(office, "=SUM(A1)"), add(office, "OTHER")
    page = visit(office.auditor).get(url, q="SUM")

    rows = list(csv.reader(StringIO(page.follow("CSV file").content.decode("utf-8-sig"))))
    assert [row[0] for row in rows[1:]] == ["'=SUM(A1)"]
    assert [row[0] for row in workbook_rows(page)[1:]] == ["=SUM(A1)"]


@every_list
@pytest.mark.parametrize("query", ["page=x", "page=999", "sort=nothing", "q=%07", "export=pdf"])
def test_a_strange_address_does_not_break_a_list(office, visit, url, add, query):
    add(office, "ONE")
    assert visit(office.buyer).get(f"{url}?{query}").status == 200


def test_a_workbook_has_real_numbers_and_dates(office, visit):
    office.draft(line(3, "19.99"), order_date=date(2027, 3, 10))
    headings, row = workbook_rows(visit(office.buyer).get("/orders/"))

    cells = dict(zip(headings, row, strict=True))
    assert (cells["Date"], cells["Total"], cells["Currency"]) == (date(2027, 3, 10), 59.97, "USD")


def test_a_chip_filters_and_stays_in_the_address(office, visit):
    office.draft(number="KEPT"), office.submitted(number="SENT")
    page = visit(office.buyer).get("/orders/").follow("Ordered")

    assert page.url == "/orders/?status=ordered"
    assert first_column(page) == ["SENT"]


def test_a_filter_that_cannot_be_read_shows_nothing_rather_than_everything(office, visit):
    office.draft()
    page = visit(office.buyer).get("/orders/", since="soon")
    assert page.status == 400

    assert "A filter could not be read" in page.text
    assert first_column(page) == []


def test_a_requester_lists_finds_and_exports_only_their_own_orders(office, visit):
    office.draft(number="THEIRS"), office.draft(number="MINE", by=office.requester)
    requester = visit(office.requester)

    for url in ["/", "/orders/", "/orders/?export=csv", "/search/?q=widget", office.vendor]:
        content = requester.get(url).content
        assert b"MINE" in content
        assert b"THEIRS" not in content


def workbook_rows(page):
    workbook = CalamineWorkbook.from_filelike(BytesIO(page.follow("Excel workbook").content))
    return workbook.get_sheet_by_index(0).to_python()

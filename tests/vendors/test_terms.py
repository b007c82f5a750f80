"""A vendor's terms, from each place where they are entered."""

from datetime import date

import pytest

from tests.support.api import Api, ok, url
from tests.support.spreadsheets import bad_cells, run_import
from vendors.models import Vendor
from vendors.services import save_vendor

pytestmark = pytest.mark.usefixtures("verified_afterwards")

FIGURES = ("payment_days", "payment_days_from", "early_discount_percent", "early_discount_days")
DATE, MONTH = "invoice_date", "end_of_month"


def figures(code="V"):
    return Vendor.objects.values_list(*FIGURES).get(code=code)


@pytest.mark.parametrize(
    ("first", "then", "expected"),
    [
        ({"payment_terms": "2/10 net 30"}, {}, (30, DATE, 2, 10)),
        ({"payment_terms": "2/10 net 30"}, {"payment_terms": "Net 45"}, (45, DATE, None, None)),
        ({"payment_terms": "Net 30 EOM"}, {"payment_terms": "Agreed"}, (None, DATE, None, None)),
        ({"payment_terms": "Net 30"}, {"payment_days": 10}, (10, DATE, None, None)),
        ({"payment_days": 30}, {"payment_terms": "Net 45 EOM"}, (45, MONTH, None, None)),
        ({"payment_days": 30}, {"payment_terms": "By transfer"}, (30, DATE, None, None)),
        ({"discount_terms": "2/10"}, {"discount_terms": ""}, (None, DATE, None, None)),
        (
            {"payment_terms": "Net 30 EOM"},
            {"payment_terms": "Net 45", "payment_days": 40},
            (40, DATE, None, None),
        ),
    ],
)
def test_the_figures_follow_the_words_unless_they_are_entered(office, first, then, expected):
    vendor = office.add_vendor("V", **first)
    for name, value in then.items():
        setattr(vendor, name, value)
    save_vendor(vendor, actor=office.buyer)
    assert figures() == expected


def test_the_pages_show_what_was_understood(office, visit):
    buyer = visit(office.buyer)
    typing = buyer.get("/vendors/new/", payment_terms="14 Tage 2% Skonto, 30 Tage netto")
    assert typing.texts("p") == ["Understood as: Net 30 days; 2% off within 14 days."]

    page = buyer.get("/vendors/new/").form().send(name="V", code="V", payment_terms="Net 30 EOM")
    assert "Understood as 30 days after the end of the month" in page.text
    assert page.follow("Edit").form()["payment_days_from"] == MONTH

    page = page.follow("Edit").form().send(payment_terms="As agreed")
    assert "No due date could be read from “As agreed”" in page.text

    page = page.follow("Edit").form().send(payment_terms="Net 30", payment_days="10")
    assert "The terms say “Net 30 days”, but the figures apply: Net 10 days." in page.text


def test_terms_in_the_api(office):
    api = Api(office.key(office.buyer))
    body = {"code": "V", "name": "V", "payment_days": 10, "payment_days_from": MONTH}
    vendor = url(api.create("vendors/", body), route="vendors")
    assert Vendor.objects.get().due_on(date(2026, 2, 11)) == date(2026, 3, 10)

    for empty in ("", None):
        assert ok(api.patch(vendor, {"payment_days_from": empty}))["payment_days_from"] == DATE
    assert api.patch(vendor, {"payment_days_from": "easter"}).status_code == 400
    assert ok(api.patch(vendor, {"payment_days": None, "payment_terms": "Soon"}))["terms_remarks"]


def test_imported_terms(office):
    file = (
        "Name,Code,Payment terms,Days to pay,Counted from\n"
        "Ash,A,Net 45 days,,\nBeech,B,2/10 net 30,,\nCedar,C,As agreed,,\n"
        "Elm,E,,10,End of month\nFir,F,Net 30,20,\n"
    )
    remarks = [each.message for each in run_import("vendors", file, office.buyer).remarks]

    assert [figures(code) for code in "ABCEF"] == [
        *((45, DATE, None, None), (30, DATE, 2, 10), (None, DATE, None, None)),
        *((10, MONTH, None, None), (20, DATE, None, None)),
    ]
    assert "No due date could be read from “As agreed”. Enter the days to pay. Rows: 4." in remarks
    assert run_import("vendors", file, office.buyer).counts["unchanged"] == 5

    run_import("vendors", "Code,Terms\nB,Net 60\n", office.buyer)
    assert figures("B") == (60, DATE, None, None)
    assert bad_cells("vendors", "Code,Counted from\nB,Easter\n", office.buyer) == {
        "B2": "invalid_choice"
    }

from decimal import Decimal

import pytest

from foundation.errors import Conflict, NotFound
from procurement.inputs import LineInput, OrderInput
from procurement.services.drafts import update_order
from tests.support.office import fresh
from tests.support.spreadsheets import bad_cells, run_import

PASTED = "Description\tQty\tPrice\nBolts\t2\t1,50\nBolts\t2\t1,50\n"


def test_lines_with_no_currency_join_a_euro_order_in_euros(office):
    draft = office.draft(currency="EUR")
    report = run_import("lines", PASTED, office.buyer, order=draft.number)

    assert report.totals == {"EUR": 6}
    assert (fresh(draft).currency, fresh(draft).total) == ("EUR", Decimal("16.00"))
    assert [line.description for line in fresh(draft).line_list] == ["Widget", "Bolts", "Bolts"]


def test_lines_in_another_currency_are_refused(office):
    draft = office.draft(currency="EUR")
    file = "description,qty,price,currency\nA,1,£5,\nB,1,5,USD\nC,1,5,eur\n"
    assert bad_cells("lines", file, office.buyer, order=draft.number) == {
        "C2": "other_currency",
        "D3": "other_currency",
    }


def test_the_same_lines_again_add_only_those_that_were_removed(office):
    draft = office.draft()
    run_import("lines", PASTED, office.buyer, order=draft.number)
    assert run_import("lines", PASTED, office.buyer, order=draft.number).counts["lines"] == 0

    kept = [LineInput(id=line.pk) for line in fresh(draft).line_list[:2]]
    update_order(draft.pk, OrderInput(lines=kept), actor=office.buyer)
    assert run_import("lines", PASTED, office.buyer, order=draft.number).counts["lines"] == 1
    assert len(fresh(draft).line_list) == 3


def test_only_a_draft_that_one_may_edit_takes_lines(office):
    with pytest.raises(Conflict):
        run_import("lines", PASTED, office.buyer, order=office.submitted().number)
    with pytest.raises(NotFound):
        run_import("lines", PASTED, office.requester, order=str(office.draft().pk))


@pytest.mark.parametrize(
    ("file", "total"),
    [
        ("description,amount\nA,5\nB,7\nTotal for March,12\n", 12),
        ("description,amount\nA,5\n,5\n", 5),
        ("description,amount\nTripod,5\nTotal station,5\n", 10),
        ("qty,price\n1,5\n1,5\n", 10),
    ],
)
def test_a_totals_row_is_no_line_and_a_line_is_no_totals_row(office, file, total):
    report = run_import("lines", file, office.buyer, order=office.draft().number)
    assert report.totals == {"USD": total}


def test_a_bare_figure_that_is_not_the_sum_is_not_taken_as_a_line(office):
    file, draft = "description,amount\nA,5\nB,7\n,13\n", office.draft()
    assert bad_cells("lines", file, office.buyer, order=draft.number) == {"A4": "required"}

"""Numbers, dates and codes, as they are typed and as spreadsheets store them."""

from datetime import date
from decimal import Decimal

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from tests.support.spreadsheets import as_csv, as_ods, as_xlsx


def column(name, *cells):
    return as_csv([["code", name], *(["A", cell] for cell in cells)], delimiter=";")


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[(text, "1234567.5") for text in ("1,234,567.50", "1.234.567,50", "12,34,567.50")],
        *[(text, "1234.5") for text in ("1 234,5", "1\u202f234,50 €", "CHF 1’234.50", "1.2345E+3")],
        *[(text, "-12.5") for text in ("(12.50)", "$(12.50)", "($12.50)", "12,50-", "−£12.5")],
        *[(text, "500") for text in ("Rs. 500/-", "500,-", "+500", "₹500", "５００", "500 USD")],
        ("0,125", "0.125"),
        (".5", "0.5"),
        ("$ -", "0"),
    ],
)
def test_a_number(read, text, number):
    assert read(column("price", text)).column("price") == [Decimal(number)]


@pytest.mark.parametrize(
    "text",
    ["12 pcs", "1,23,4", "1.2.3", "--5", "(5", "5%", "Infinity", "1_000", "1 1/2", "10²", "1 2"],
)
def test_not_a_number(read, text):
    assert read(column("price", text)).problems == {"B2": "not_a_number"}


@given(
    st.lists(st.decimals(-(10**12), 10**12, places=2), min_size=1, max_size=5),
    st.sampled_from(["en_US", "de_DE", "fr_FR", "en_IN", "sv_SE", "pt_BR"]),
)
def test_amounts_survive_any_locale(read, amounts, locale):
    pattern = "#,##,##0.00" if locale == "en_IN" else "#,##0.00"
    texts = [format_decimal(amount, pattern, locale=locale) for amount in amounts]
    assert read(column("price", *texts)).column("price") == amounts


def test_the_whole_column_decides_the_decimal_mark(read):
    assert read(column("price", "1,234", "5,5")).column("price")[0] == Decimal("1.234")
    assert read(column("price", "1,234", "5.5")).column("price")[0] == 1234
    assert read("quantity;price\n1.000;2,50\n").column("quantity") == [1000]
    assert read(column("price", "1.5", "2.5", "3,5")).problems == {"B4": "mixed_conventions"}


def test_a_decimal_mark_that_nothing_shows_is_asked_for(read, question):
    option, message = question(column("price", "7", "1.234"))
    assert option == "decimal_mark"
    assert "row 3, column B “price”, “1.234”" in message
    assert read(column("price", "1.234"), decimal_mark="comma").column("price") == [1234]


def test_an_eleventh_decimal_is_rounded_away_with_a_remark(read):
    reading = read(column("quantity", "0.12345678905"))
    assert reading.column("quantity") == [Decimal("0.1234567891")]
    assert "rounded to 10 decimal places in rows: 2" in reading.remarks


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-25", "2027/3/25", "25/03/2027", "3/25/27", "25.03.2027", "20270325", "46471"),
        *("25-Mar-27", "March 25th, 2027", "Thursday, 25 March 2027", "25. März 2027", "25MAR2027"),
        *("2027-03-25T23:30:00-06:00", "3/25/2027 2:18:41 PM", "46471.75", "2027年3月25日"),
    ],
)
def test_a_date(read, text):
    assert read(column("day", text)).column("day") == [date(2027, 3, 25)]


@pytest.mark.parametrize("text", ["31/02/2027", "March 2027", "soon", "2027", "13/13/2027"])
def test_not_a_date(read, text):
    assert read(column("day", text)).problems == {"B2": "not_a_date"}


def test_the_whole_column_decides_the_date_order(read, question):
    assert read(column("day", "01/02/2027", "13/02/2027")).column("day")[0] == date(2027, 2, 1)
    assert read(column("day", "01/02/2027", "02/13/2027")).column("day")[0] == date(2027, 1, 2)

    unclear = column("day", "01/02/2027")
    assert question(unclear)[0] == "date_order"
    assert read(unclear, date_order="mdy").column("day") == [date(2027, 1, 2)]
    assert read(column("day", "13/02/2027"), date_order="mdy").problems == {
        "B2": "mixed_conventions"
    }


def test_codes_keep_their_digits(read):
    assert read('code\n007\n"=""008"""\n\'009\n').column("code") == ["007", "008", "009"]
    assert read(as_xlsx([["code"], [50100358]])).column("code") == ["50100358"]
    assert read("code\n4.00638E+12\n").problems == {"A2": "code_rounded"}


def test_a_workbook_is_read_as_it_shows(read):
    def fill(book, sheet):
        sheet.write(1, 0, 123, book.add_format({"num_format": "00000"}))
        sheet.write(1, 1, 0.125, book.add_format({"num_format": "0.0%"}))
        sheet.write_formula(1, 2, "=0.1+0.2", value=0.1 + 0.2)

    reading = read(as_xlsx([["code", "discount", "price"]], fill=fill))
    assert reading.rows == [{"code": "00123", "discount": Decimal("12.5"), "price": Decimal("0.3")}]
    assert reading.remarks == ""


def test_a_failed_formula_is_not_an_empty_cell(read):
    def fill(book, sheet):
        sheet.write_formula(1, 1, "=VLOOKUP(A2,D:E,2)", value="#N/A")

    assert read(as_xlsx([["code", "vendor"], ["A"]], fill=fill)).problems == {"B2": "cell_error"}


def test_a_fraction_that_may_show_as_a_percentage_is_not_guessed(read):
    file = as_ods([["code", "discount"], ["A", Decimal("0.1")]])
    assert read(file).problems == {"B2": "ambiguous"}

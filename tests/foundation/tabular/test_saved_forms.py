"""However a file was saved or laid out, it gives what the clean one gives."""

from datetime import date
from decimal import Decimal

import pytest

from foundation.tabular.findings import Unsettled
from tests.support.spreadsheets import as_csv, as_ods, as_xls, as_xlsx

HEADER = ["code", "vendor", "day", "quantity", "price"]
DATA = [
    ["00123", "Müller, Söhne & Co", date(2027, 3, 4), 3, Decimal("1234567.5")],
    ["B-7", 'Café "Noël"', date(2027, 12, 25), Decimal("0.9999868046"), Decimal("-20.25")],
]
CLEAN = [HEADER, *DATA]
EXPECTED = [dict(zip(HEADER, row, strict=True)) for row in DATA]
TOTALS = ["Total", "", "", "", Decimal("1234547.25")]

FILES = {
    "clean": as_csv(CLEAN),
    **{
        encoding: as_csv(CLEAN, encoding=encoding)
        for encoding in (
            *("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
            *("cp1252", "cp850", "cp437", "mac_roman"),
        )
    },
    **{f"ending {ending!r}": as_csv(CLEAN, ending=ending) for ending in ("\n", "\r", "\r\r\n")},
    **{f"separator {each!r}": as_csv(CLEAN, delimiter=each) for each in ";\t|"},
    "declared separator": b"sep=;\r\n" + as_csv(CLEAN, delimiter=";"),
    "code fence": b"```csv\n" + as_csv(CLEAN) + b"```\n",
    "color codes": as_csv(CLEAN).replace(b"B-7", b"\x1b[32mB-7\x1b[0m"),
    "end-of-file mark": as_csv(CLEAN) + b"\x1a",
    "joined files": as_csv(CLEAN[:2], encoding="utf-8-sig")
    + as_csv(CLEAN[::2], encoding="utf-8-sig"),
}

LAYOUTS = {
    "clean": CLEAN,
    "titles": [["Vendor"], ["Run at 5/13/2015", "", "page 1, of 1"], [], *CLEAN],
    "blank rows": [HEADER, [], DATA[0], [""] * 5, DATA[1], [""] * 5],
    "totals": [*CLEAN, TOTALS],
    "unlabeled totals": [*CLEAN, ["", *TOTALS[1:]]],
    "subtotals": [HEADER, DATA[0], ["00123 Total", "", "", "", DATA[0][4]], DATA[1], TOTALS],
    "footnote": [*CLEAN, [], ["Prices exclude tax."]],
    "header on each page": [HEADER, DATA[0], HEADER, DATA[1]],
    "wording": [[" Item No. ", "SUPPLIER_NAME", "Date", "Qty", "Unit\nPrice (USD)"], *DATA],
    "margin": [[], *(["", "", *row] for row in CLEAN)],
    "other order": [row[::-1] for row in CLEAN],
}


@pytest.mark.parametrize("form", FILES)
def test_a_text_file_saved_in_any_way(read, form):
    reading = read(FILES[form])
    assert (reading.rows, reading.problems) == (EXPECTED, {})


@pytest.mark.parametrize("save", [as_csv, as_xlsx, as_xls, as_ods])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_in_any_format(read, save, layout):
    reading = read(save(LAYOUTS[layout]))
    assert (reading.rows, reading.problems) == (EXPECTED, {})


@pytest.mark.parametrize("save", [as_csv, as_xlsx, as_xls, as_ods])
def test_a_bad_cell_is_named_as_the_spreadsheet_names_it(read, save):
    rows = [[], [], ["", "code", "quantity"], [], ["", "A", "some"]]
    assert read(save(rows)).problems == {"C5": "not_a_number"}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź Spółka", "cp1250"),
        ("Dvořák a syn", "cp1250"),
        ("Señor Peña £5", "cp850"),
        ("Åkesson Rør", "cp1252"),
        ("東京部品株式会社 ねじ", "cp932"),
        ("Болт и гайка, сталь", "cp1251"),
    ],
)
def test_a_code_page_is_announced_or_asked_for(read, name, encoding):
    file = as_csv([["code", "vendor"], ["A", name]], encoding=encoding)
    try:
        reading = read(file)
    except Unsettled as refusal:
        assert f"{encoding}: " in refusal.problems[0].message
    else:
        assert reading.column("vendor") == [name]
        assert "does not name its encoding" in reading.remarks
    assert read(file, encoding=encoding).column("vendor") == [name]


def test_rows_that_are_left_out_are_named(read):
    reading = read(as_csv([*CLEAN, ["Total", "", "", "", 99]]))
    assert "repeated headers: 4." in reading.remarks
    assert "not the sum of the rows above them: 4." in reading.remarks


def test_a_total_station_and_a_vendor_called_total_are_data(read):
    reading = read("code,vendor,quantity,price\nA,Total,1,5\nTotal station,,1,5\n")
    assert reading.column("code") == ["A", "Total station"]


def test_an_unquoted_separator_is_not_read_as_shifted_cells(read):
    assert read("code,quantity,price\nA,2,1,250.00\n").problems == {"2": "too_many_cells"}


def test_unknown_columns_are_named_and_can_be_mapped(read):
    file = "code,Wie viele,Color\nA,2,red\n"
    assert read(file).ignored == ["Wie viele", "Color"]

    reading = read(file, columns={"wie viele": "quantity", "C": "vendor", "code": "ignore"})
    assert (reading.rows, reading.ignored) == ([{"quantity": 2, "vendor": "red"}], ["code"])


def test_cells_without_a_header_are_mapped_by_letter(read):
    reading = read("A\t2\nB\t3\n", columns={"$A": "code", "$B": "quantity"})
    assert reading.column("quantity") == [2, 3]


def test_two_columns_with_one_header_have_to_be_told_apart(read, question):
    file = "code,price,price\nA,1,2\n"
    assert question(file)[0] == "map"
    assert read(file, columns={"C": "price"}).column("price") == [2]


def test_the_sheet_with_the_data_is_found_among_others(read, question):
    reading = read(as_xlsx(Help=[["Fill in the next sheet."]], Data=CLEAN))
    assert reading.rows == EXPECTED
    assert "These were not: “Help”" in reading.remarks

    months = as_xlsx(March=CLEAN[:2], December=CLEAN[::2])
    assert question(months)[0] == "sheet"
    assert read(months, sheet="december").rows == EXPECTED[1:]

"""A file that is damaged, foreign or too large is refused in words."""

import io
import re
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from foundation.tabular import limits
from foundation.tabular.findings import Unreadable, Unsettled
from tests.support.chance import dice
from tests.support.spreadsheets import as_csv, as_ods, as_xls, as_xlsx, unzipped, zipped

HEADER = ["code", "vendor", "day", "quantity", "price", "discount"]
ROWS = [HEADER, *([f"A{n}", "Müller, Co", date(2027, 3, n), n, n * 1.25, 5] for n in range(1, 20))]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def refusal(read):
    def code_of(content):
        with pytest.raises(Unreadable) as caught:
            read(content)
        return caught.value.code

    return code_of


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 3, 20])):
        at = chance.randrange(len(data) + 1)
        match chance.randrange(8):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + chance.randrange(40)]
            case 2:
                data[at:at] = chance.choice([b'"', b"\x00", b"\n", b"9999999", b"<", b"-"])
            case 3:
                data[at : at + 4] = b"\xff\xff\xff\x7f"
            case _:
                data[at : at + 1] = chance.randbytes(1)
    return bytes(data)


def survives(read, content):
    """Rows or a refusal. Any other exception fails the test, and a native abort would end it."""
    with suppress(Unreadable, Unsettled):
        read(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_damaged_text(read, encoding):
    for turn in range(150):
        survives(read, damaged(as_csv(ROWS, encoding=encoding), dice(turn)))


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
@pytest.mark.slow
def test_a_damaged_workbook(read, save):
    for turn in range(25):
        survives(read, damaged(save(ROWS), dice(turn)))


@pytest.mark.parametrize("save", [as_xlsx, as_ods])
@pytest.mark.slow
def test_damage_inside_a_sound_archive(read, save):
    for turn in range(25):
        chance, parts = dice(turn), unzipped(save(ROWS))
        name = chance.choice([each for each in parts if re.match(r"xl/(?!theme)|content", each)])
        survives(read, zipped({**parts, name: damaged(parts[name], chance)}))


@settings(max_examples=200)
@given(st.binary(max_size=200))
def test_any_bytes(read, data):
    survives(read, data)
    survives(read, b"code,vendor\n" + data)


@settings(max_examples=200)
@given(st.text(max_size=30) | st.text("0123456789.,-/() eE+%$:'T٣", max_size=20))
def test_any_text_in_any_cell(read, text):
    rows = [HEADER, [text] * len(HEADER)]
    survives(
        read,
        as_csv(rows, encoding="utf-8") if text.isprintable() else text.encode(errors="replace"),
    )


@pytest.mark.parametrize("cell", ["XFD1048576", "BZ1048576"])
def test_two_cells_far_apart_do_not_exhaust_memory(refusal, cell):
    file = as_xlsx(ROWS, fill=lambda book, sheet: sheet.write(cell, "stray"))
    assert refusal(file) == "workbook_too_large"


def test_a_workbook_that_unpacks_too_far(refusal):
    file = io.BytesIO(as_xlsx(ROWS))
    archive = zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/padding.bin", "w") as part:
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE):
            part.write(bytes(limits.MEGABYTE))
    assert refusal(file.getvalue()) == "workbook_too_large"


def test_a_workbook_with_a_dtd(refusal):
    parts = unzipped(as_xlsx(ROWS))
    parts[SHEET] = parts[SHEET].replace(b"?>", b'?><!DOCTYPE w [<!ENTITY a "b">]>', 1)
    assert refusal(zipped(parts)) == "doctype"


@pytest.mark.slow
def test_too_many_rows(refusal):
    assert refusal("code\n" + "A\n" * (limits.MAX_ROWS + 1)) == "too_many_rows"

    parts = unzipped(as_xlsx([["code"]]))
    rows = b"<row><c><v>1</v></c></row>" * 250_000
    parts[SHEET] = parts[SHEET].replace(b"</sheetData>", rows + b"</sheetData>")
    assert refusal(zipped(parts)) == "too_many_rows"


def test_too_many_bytes_or_columns(refusal):
    assert refusal(b"A" * (limits.MAX_FILE_BYTES + 1)) == "file_too_large"
    assert refusal("a," * 5000) == "too_many_columns"


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b",,\n\n", "empty_file"),
        (b"%PDF-1.7\n", "not_a_spreadsheet"),
        (b"<html><table><tr><td>code", "not_a_spreadsheet"),
        (zipped({"word/document.xml": "<a/>"}), "not_a_spreadsheet"),
        (b'code,vendor\nA,"Acme\nB,Bolt\n', "bad_quoting"),
        ("code\nMüller\nSöhne\n".encode() + "Noël\n".encode("cp1252"), "bad_encoding"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table(refusal, content, code):
    assert refusal(content) == code

"""Spreadsheets and e-invoices of a given size, for the import commands."""

import zlib
from collections.abc import Iterable
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter
from pypdf import PdfWriter
from pypdf.generic import NameObject

from benchmarks.limits.doors import Command, Doors
from tests.support import einvoices

_HEADER = "Number,Date,Vendor,Description,Quantity,Price"
_SHEET = "xl/worksheets/sheet1.xml"
# A billion letters, if anything expanded them.
_ENTITIES = '<!ENTITY e0 "x">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def sheet_rows(doors: Doors, count: int) -> Command:
    return _import_orders(doors, _csv(_HEADER, (_row(n // 20) for n in range(count))))


def sheet_order_lines(doors: Doors, count: int) -> Command:
    return _import_orders(doors, _csv(_HEADER, [_row(1)] * count))


def sheet_bytes(doors: Doors, size: int) -> Command:
    """Nearly all of it is in a column that is not imported."""
    header, rows = f"{_HEADER},Color", [f"{_row(n // 20)}," for n in range(10_000)]
    filling = "x" * ((size - len(_csv(header, rows))) // len(rows))
    return _import_orders(doors, _csv(header, (row + filling for row in rows)).ljust(size))


def sheet_columns(doors: Doors, count: int) -> Command:
    others = range(count - len(_HEADER.split(",")))
    header = _HEADER + "".join(f",Color {n}" for n in others)
    return _import_orders(doors, _csv(header, (_row(n) + ",x" * len(others) for n in range(1000))))


def workbook_unpacked_bytes(doors: Doors, size: int) -> Command:
    """The sheet is filled up with rows that are empty, which the reader has to go through."""
    parts = _workbook_parts()
    start, end = parts.pop(_SHEET).split(b"</sheetData>")
    end = b"</sheetData>" + end
    room = size - sum(map(len, [start, end, *parts.values()]))
    row = b"<row></row>".ljust(1024)
    parts[_SHEET] = b"".join([start, (row * (room // len(row))).ljust(room), end])
    return _import_orders(doors, _zipped(parts))


def workbook_entities(doors: Doors, _size: int) -> Command:
    parts = _workbook_parts()
    parts[_SHEET] = _with_entities(parts[_SHEET]).replace(b"ACME", b"&e9;")
    return _import_orders(doors, _zipped(parts))


def workbook_far_corner(doors: Doors, _size: int) -> Command:
    """Two cells that span 17 billion."""
    parts = _workbook_parts()
    corner = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    parts[_SHEET] = parts[_SHEET].replace(b"</sheetData>", corner)
    return _import_orders(doors, _zipped(parts))


def padded_invoice(size: int) -> bytes:
    """Nearly all of it is files that it encloses."""
    enclosure = einvoices.enclosure("scan.bin", bytes(size * 73 // 100 // 2))
    return einvoices.ubl(xml=enclosure * 2).ljust(size)


def invoice_bytes(doors: Doors, size: int) -> Command:
    return doors.command("import_invoices", padded_invoice(size))


def invoice_lines(doors: Doors, count: int) -> Command:
    return doors.command("import_invoices", einvoices.ubl(*[einvoices.item()] * count))


def invoice_markup(doors: Doors, count: int) -> Command:
    plain = einvoices.ubl()
    room = count - plain.count(b"<") - plain.count(b"=")
    return doors.command("import_invoices", einvoices.ubl(xml="<a/>x" * room))


def invoice_entities(doors: Doors, _size: int) -> Command:
    content = _with_entities(einvoices.ubl()).replace(b"Widget", b"&e9;")
    return doors.command("import_invoices", content)


def pdf_unpacked_bytes(doors: Doors, size: int) -> Command:
    writer = PdfWriter()
    writer.add_blank_page(200, 200)
    file = writer.add_attachment("factur-x.xml", zlib.compress(padded_invoice(size)))
    stream: Any = file.pdf_object["/EF"]
    stream["/F"][NameObject("/Filter")] = NameObject("/FlateDecode")

    output = BytesIO()
    writer.write(output)
    return doors.command("import_invoices", output.getvalue())


def _import_orders(doors: Doors, content: bytes) -> Command:
    return doors.command("import_orders", content)


def _row(order: int) -> str:
    return f"P-{order},2026-03-02,ACME,Bolt,3,4.35"


def _csv(header: str, rows: Iterable[str]) -> bytes:
    return "\n".join([header, *rows]).encode()


def _workbook_parts() -> dict[str, bytes]:
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([_HEADER, _row(1)]):
            sheet.write_row(index, 0, row.split(","))

    with ZipFile(output) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(parts: dict[str, bytes]) -> bytes:
    output = BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def _with_entities(xml: bytes) -> bytes:
    return xml.replace(b"?>", f"?><!DOCTYPE root [{_ENTITIES}]>".encode(), 1)

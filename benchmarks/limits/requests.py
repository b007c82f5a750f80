"""Requests of a given size, to the APIs and the pages."""

import json
from decimal import Decimal
from io import BytesIO
from typing import Any

from django.core.files.base import ContentFile
from PIL import Image

from benchmarks.limits.doors import Command, Doors
from benchmarks.limits.files import padded_invoice
from portal.services import send_invoice
from procurement.models import PurchaseOrder, SupplierLink
from procurement.queries.suppliers import supplier_with
from tests.support import concur, einvoices, exsited, pazy
from tests.support.office import line, run_jobs
from vendors.models import VendorAddress

ORDERS = "purchase-orders/"
MOST_LINES = 10_000
MEGABYTE = 1024 * 1024


def order_lines(doors: Doors, count: int) -> Command:
    return doors.api(ORDERS, _order(count))


def order_form_lines(doors: Doors, count: int) -> Command:
    return doors.form("/orders/new/", _order_form(doors, count))


def order_pdf(doors: Doors, count: int) -> Command:
    return doors.api(f"{ORDERS}{doors.office.draft(*[line()] * count).pk}/pdf/")


def receipt_lines(doors: Doors, count: int) -> Command:
    order = _placed(doors, MOST_LINES)
    return doors.api("receipts/", {"order": str(order.pk), "lines": _rows_for([order], count)})


def invoice_lines(doors: Doors, count: int) -> Command:
    orders = [_placed(doors, MOST_LINES) for _each in range(2)]
    return doors.api("invoices/", _invoice(orders, count))


def invoice_orders(doors: Doors, count: int) -> Command:
    return doors.api("invoices/", _invoice([_placed(doors, 1) for _each in range(count)], count))


def approvals(doors: Doors, count: int) -> Command:
    doors.office.rule(0, doors.office.admin)
    orders = [doors.office.submitted() for _each in range(count)]
    documents = [{"id": str(each.pk), "version": each.version} for each in orders]
    return doors.api("approvals/approve/", {"documents": documents})


def figure(doors: Doors, price: int) -> Command:
    return doors.api(ORDERS, _order(1, quantity="1", unit_price=str(price)))


def decimal_places(doors: Doors, places: int) -> Command:
    return doors.api(ORDERS, _order(1, quantity=f"{1 + Decimal(1).scaleb(-places):f}"))


def json_bytes(doors: Doors, size: int) -> Command:
    return doors.api(ORDERS, json.dumps(_order(MOST_LINES, note="x" * 950)).encode().ljust(size))


def json_of_numbers(doors: Doors, _size: int) -> Command:
    """Each number takes four bytes in the body and over a hundred in memory."""
    numbers = b",".join([b"0.1"] * (10 * MEGABYTE // 4 - 10))
    return doors.api(ORDERS, b'{"lines":[%s]}' % numbers)


def json_depth(doors: Doors, depth: int) -> Command:
    """Exsited's format keeps a field that it does not know, however deep."""
    doors.office.sku("BOLT")
    nested = json.loads("[" * (depth - 2) + "]" * (depth - 2))
    return doors.api(f"{exsited.BASE}/purchase-orders", exsited.new_order(other=nested))


def problems(doors: Doors, _size: int) -> Command:
    return doors.api(ORDERS, _order(MOST_LINES, **{f"x{n}": 0 for n in range(80)}))


def concur_xml_bytes(doors: Doors, size: int) -> Command:
    address = VendorAddress(code="MAIN", line1="1 Main Street", city="Dayton", country="US")
    doors.office.add_vendor("MILL", addresses=[address], email="orders@mill.example")
    items = [
        concur.item(ExternalID=f"L{n}", LineNumber=str(n + 1), Description="x" * 800)
        for n in range(MOST_LINES)
    ]
    body = concur.as_xml(concur.message(*items, VendorCode="MILL"))
    return doors.api(concur.ORDERS, body.ljust(size), kind=concur.XML)


def concur_xml_depth(doors: Doors, _size: int) -> Command:
    body = b"<PurchaseOrder>" + b"<a>" * 31 + b"<a/>" + b"</a>" * 31 + b"</PurchaseOrder>"
    return doors.api(concur.ORDERS, body, kind=concur.XML)


def pazy_skus(doors: Doors, count: int) -> Command:
    skus = [{"name": f"Part {n}", "itemCode": f"P{n}"} for n in range(count)]
    return doors.api(pazy.SKUS, {"skus": skus})


def page_size(doors: Doors, count: int) -> Command:
    for _each in range(count):
        doors.office.draft()
    return doors.api(f"{ORDERS}?page_size={count}")


def idempotency_key(doors: Doors, length: int) -> Command:
    return doors.api(ORDERS, _order(1), HTTP_IDEMPOTENCY_KEY="k" * length)


def custom_fields(doors: Doors, count: int) -> Command:
    fields = [{"name": f"field_{n}", "label": f"Field {n}"} for n in range(count)]
    return doors.api("custom-forms/", {"code": "LONG", "name": "Long", "fields": fields})


def form_bytes(doors: Doors, size: int) -> Command:
    return doors.form("/orders/new/", _order_form(doors, MOST_LINES, note="x" * 850), size=size)


def attachment_bytes(doors: Doors, size: int) -> Command:
    note = {"body": "Drawings", "files": ContentFile(bytes(size), "drawing.bin")}
    return doors.upload(f"/orders/{doors.office.draft().pk}/notes/", note)


def attachments(doors: Doors, count: int) -> Command:
    files = [ContentFile(bytes(25 * MEGABYTE), f"{n}.bin") for n in range(count)]
    return doors.api_upload(f"{ORDERS}{doors.office.draft().pk}/notes/", {"files": files})


def logo_rows(doors: Doors, height: int) -> Command:
    """The image is 5,000 pixels wide."""
    png = BytesIO()
    Image.new("RGBA", (5000, height), "teal").save(png, "PNG")

    path = f"/admin/organization/company/{doors.office.company.pk}/change/"
    fields = doors.drawn_form(path)
    return doors.upload(path, {**fields, "logo": ContentFile(png.getvalue(), "logo.png")})


def invoice_files(doors: Doors, count: int) -> Command:
    files = [einvoices.upload(einvoices.ubl(number=f"A-{n}")) for n in range(count)]
    return doors.upload("/invoices/upload/", {"uploads": files})


def supplier_bytes(doors: Doors, size: int) -> Command:
    path = _supplier_path(doors)
    return doors.upload(path, {"file": einvoices.upload(padded_invoice(size))})


def supplier_invoices(doors: Doors, count: int) -> Command:
    """All but the last are there already."""
    path = _supplier_path(doors)
    *earlier, last = (einvoices.upload(einvoices.ubl(number=f"A-{n}")) for n in range(count))
    for file in earlier:
        send_invoice(file, actor=supplier_with(path.split("/")[2]))
    return doors.upload(path, {"file": last})


def _order(count: int, **fields: Any) -> dict[str, Any]:
    row = {"description": "Bolt", "quantity": "3", "unit_price": "4.35", **fields}
    return {"vendor": "ACME", "lines": [row] * count}


def _order_form(doors: Doors, count: int, **fields: Any) -> dict[str, Any]:
    lines = json.dumps(_order(count, **fields)["lines"], separators=(",", ":"))
    return {**doors.drawn_form("/orders/new/"), "vendor": "ACME", "lines": lines}


def _placed(doors: Doors, count: int) -> PurchaseOrder:
    return doors.office.submitted(*[line(2)] * count)


def _rows_for(orders: list[PurchaseOrder], count: int) -> list[dict[str, str]]:
    ids = [str(each.pk) for order in orders for each in order.line_list]
    return [{"order_line": ids[n % len(ids)], "quantity": "1"} for n in range(count)]


def _invoice(orders: list[PurchaseOrder], count: int) -> dict[str, Any]:
    return {"number": "A-1", "issue_date": "2026-03-02", "lines": _rows_for(orders, count)}


def _supplier_path(doors: Doors) -> str:
    _placed(doors, 1)
    run_jobs()
    return f"{SupplierLink.objects.get().path}invoice/"

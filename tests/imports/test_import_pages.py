import subprocess
import sys
from datetime import timedelta
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from playwright.sync_api import expect

from imports import previews
from imports.models import Import
from imports.services import forget_old_uploads
from procurement.models import PurchaseOrder
from tests.support.office import fresh, run_jobs
from vendors.models import Vendor

ORDERS = "Beleg;Date;Supplier;Amount\nP-1;01/02/2027;New Ltd;1.234,50\n"


def upload(visitor, list_url, text):
    file = SimpleUploadedFile("list.csv", text.encode())
    return visitor.get(list_url).follow("Import").form().send(file=file)


def test_a_buyer_corrects_the_guess_and_imports(office, window):
    page = window(office.buyer)
    page.goto("/orders/")
    page.get_by_role("link", name="Import").click()
    file = {"name": "list.csv", "mimeType": "text/csv", "buffer": ORDERS.encode()}
    page.get_by_label("File").set_input_files(file)
    page.get_by_role("button", name="Continue").click()

    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    page.get_by_label("Beleg").select_option("number")
    page.get_by_label("Date order").select_option("dmy")
    page.get_by_label("Create missing vendors").check()
    expect(page.get_by_text("USD 1,234.50")).to_be_visible()
    expect(page.get_by_role("cell", name="1 Feb 2027")).to_be_visible()

    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_jobs()
    page.get_by_role("link", name="Go to Orders").click()
    expect(page.get_by_role("link", name="P-1")).to_be_visible()


def test_cells_are_pasted_into_a_draft_without_a_header(office, visit):
    draft = office.draft()
    start = visit(office.buyer).get(draft).follow("Import or paste lines")
    review = start.form().send(text="Bolts\t2\t1.50\r\nNuts\t4\t0.25\r\n").form("#review")

    columns = {"column_A": "description", "column_B": "quantity", "column_C": "unit_price"}
    for _double_click in range(2):
        review.send(columns, action="import")
        run_jobs()
    assert fresh(draft).total == 14


def test_a_short_file_shows_its_problems_before_it_is_started(office, visit):
    review = upload(visit(office.buyer), "/vendors/", "name,email\n<b>Acme</b>,nobody\n")
    assert review.texts(".problems tbody td")[:2] == ["2", "B “email”"]
    assert "<b>Acme</b>" in review.text


def test_a_long_file_is_checked_in_the_background(office, visit, monkeypatch):
    monkeypatch.setattr(previews, "CHECKED_ROWS", 3)
    buyer = visit(office.buyer)
    text = "name,email\nA,\nB,\nC,\n" + "".join(f"V{n},nobody\n" for n in range(250))

    upload(buyer, "/vendors/", text).form("#review").send(action="import")
    run_jobs()
    outcome = buyer.get(Import.objects.get())
    assert "250 problems" in outcome.text
    assert len(outcome.follow("Download all").content.splitlines()) == 251

    outcome.follow("Change columns").form("#review").send(column_B="ignore", action="check")
    run_jobs()
    assert not Vendor.objects.exists()
    buyer.get(Import.objects.get()).form_to("start").send()
    run_jobs()
    assert Vendor.objects.count() == 253


def test_what_is_no_spreadsheet_says_so(office, visit):
    assert "not a spreadsheet" in upload(visit(office.buyer), "/skus/", "%PDF-1.7").text


def test_an_upload_is_its_owners_alone(office, visit):
    review = upload(visit(office.buyer), "/orders/", ORDERS)
    for step in ("", "review/", "problems/"):
        assert visit(office.admin).get(review.path.replace("review/", step)).status == 404
    assert visit(office.auditor).get("/imports/new/vendors/").status == 403


def test_a_buyer_cannot_ask_for_past_orders(office, visit):
    review = upload(visit(office.buyer), "/orders/", ORDERS).form("#review")
    choices = {"column_A": "number", "date_order": "dmy", "create_vendors": "on"}
    review.send(choices, status="ordered", action="import")
    run_jobs()
    assert PurchaseOrder.objects.get().status == "draft"


def test_uploads_are_forgotten_after_a_month(office, visit):
    upload(visit(office.buyer), "/orders/", ORDERS)
    path = Path(Import.objects.get().file.path)
    forget_old_uploads()
    assert path.exists()

    Import.objects.update(created_at=timezone.now() - timedelta(days=31))
    forget_old_uploads()
    assert not path.exists() and not Import.objects.exists()


def test_a_web_process_starts_without_the_readers():
    code = (
        "import django, sys; django.setup(); import counterfoil.urls;"
        "print([m for m in ('python_calamine', 'foundation.tabular.tables') if m in sys.modules])"
    )
    command = [sys.executable, "-c", code]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True) == "[]\n"

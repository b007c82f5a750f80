import re
import subprocess
from datetime import date
from decimal import Decimal
from io import BytesIO
from itertools import combinations

import pytest
from django.core.files.storage import default_storage
from PIL import Image
from pypdf import PdfReader

from foundation.parties.values import Address
from foundation.pdf import rendering
from foundation.pdf.fonts import select_fonts
from organization.models import TaxComponent
from organization.services.accounting import save_tax_code
from organization.services.companies import set_logo
from procurement.models import PurchaseOrder
from procurement.printing import font_warning, render_order
from procurement.queries.readiness import warnings_for
from procurement.services.placing import cancel_order, close_order, send_order
from tests.support import needs
from tests.support.fonts import IN_NO_FONT, make_font
from tests.support.office import SYSTEM, fresh, line, run_jobs
from vendors.services import save_vendor

ORDER_TEXTS = [
    *("reference", "vendor_reference", "vendor_account_number", "supplier_note"),
    *("payment_terms", "discount_terms", "terms_and_conditions", "shipping_method"),
    *("shipping_terms", "delivery_contact", "delivery_phone", "delivery_instructions"),
]
LINE_TEXTS = ["description", "item_code", "part_number", "note", "unit"]


def pdf_pages(order):
    return PdfReader(BytesIO(render_order(fresh(order)))).pages


def page_texts(order):
    return [" ".join(page.extract_text().split()) for page in pdf_pages(order)]


def printed(order):
    return " ".join(page_texts(order))


def address(street):
    return Address(line1=street, city="Leeds", country="GB")


def add_logo(office, size):
    image = BytesIO()
    Image.new("RGB", size, "navy").save(image, "PNG")
    image.seek(0)
    return set_logo(office.company.pk, actor=SYSTEM, image=image)


def test_the_supplier_reads_who_orders_what_and_on_which_terms(office):
    office.configure(tax_id="12-3456789")
    office.add_vendor("B", name="Bolts", legal_name="Fasteners Ltd", tax_id="GB980780684")
    bolts = line(
        3,
        "20",
        "Bolt 8x40",
        item_code="B-8",
        part_number="FX-840",
        unit="box",
        pack_size=Decimal(50),
        discount_percent=Decimal(5),
        discount_amount=Decimal(2),
        delivery_date=date(2027, 4, 1),
    )
    order = office.submitted(
        bolts,
        vendor="B",
        order_date=date(2027, 3, 10),
        vendor_address=address("1 Forge Lane"),
        bill_to=address("2 Ledger Row"),
        ship_to=address("3 Dock Road"),
        **{field: f"<{field[::-1][:12]}>" for field in ORDER_TEXTS},
    )

    text = printed(order)

    for expected in [
        *(order.number, "Example Ltd", "Tax ID 12-3456789", "10 Mar 2027"),
        *("Fasteners Ltd Trading as Bolts 1 Forge Lane", "Tax ID GB980780684"),
        *("Bill to Example Ltd 2 Ledger Row", "Ship to Example Ltd 3 Dock Road"),
        *("Bolt 8x40", "Our item B-8", "Your part FX-840", "Pack of 50", "1 Apr 2027"),
        *("3 box 20.00 5% 2.00 55.00", "Total USD 55.00"),
        *(f"<{field[::-1][:12]}>" for field in ORDER_TEXTS),
    ]:
        assert expected in text


def test_nothing_internal_is_printed(office):
    office.cost_center("SECRET")
    private = {"external_id": "secret", "requested_by": "secret"}
    order = office.submitted(
        line(account_code="secret", expense_type="secret", **private),
        title="secret",
        description="secret",
        cost_center="SECRET",
        ledger_code="secret",
        custom_attributes={"secret": "secret"},
        **private,
    )

    assert "secret" not in printed(order).lower()


def test_tax_is_shown_by_component_with_shipping_taxed_too(office):
    office.tax_code("GST", CGST=9, SGST=9)
    order = office.draft(
        line(1, "1000", tax_code="GST"), shipping_cost=Decimal(100), shipping_tax_code="GST"
    )

    assert (
        "Subtotal 1,000.00 Shipping 100.00 CGST 9% on 1,100.00 99.00 SGST 9% on 1,100.00 99.00 "
        "Total USD 1,298.00"
    ) in printed(order)


def test_prices_that_include_tax_add_up_as_printed(office):
    office.tax_code("V", VAT=20)
    order = office.draft(
        line(2, "60", tax_code="V"),
        prices_include_tax=True,
        shipping_cost=Decimal(12),
        shipping_tax_code="V",
    )

    assert (
        "2 60.00 20% 120.00 Subtotal 120.00 Shipping 12.00 Total with tax USD 132.00 "
        "Includes VAT 20% on 110.00 22.00"
    ) in printed(order)


@pytest.mark.parametrize(("rounding", "tax"), [("line", "10.20"), ("document", "10.10")])
def test_tax_is_rounded_as_the_order_says(office, rounding, tax):
    office.tax_code("V", VAT=5)
    order = office.draft(*[line(1, "10.10", tax_code="V")] * 20, tax_rounding=rounding)

    assert f"VAT 5% on 202.00 {tax}" in printed(order)


def test_a_price_below_a_cent_is_not_rounded(office):
    assert "250,000 0.0043 1,075.00" in printed(office.draft(line(250_000, "0.0043")))


def test_an_empty_draft_prints(office):
    assert "Total USD 0.00" in printed(office.draft(vendor=None, lines=[]))


def test_only_an_order_in_force_is_unmarked(office):
    placed, closed, cancelled = (office.submitted() for _ in range(3))
    close_order(closed.pk, actor=office.buyer, reason="Done")
    cancel_order(cancelled.pk, actor=office.buyer, reason="Not needed")
    office.rule(0)

    assert "Do not supply" not in printed(placed) + printed(closed)
    assert "CANCELLED" in printed(cancelled)
    assert "NOT APPROVED" in printed(office.submitted())
    assert "DRAFT" in printed(office.draft())


def test_a_revision_is_numbered_from_the_second(office):
    order = office.submitted()
    assert "Revision" not in printed(order)

    PurchaseOrder.objects.filter(pk=order.pk).update(revision=2)
    assert "Revision 2" in printed(order)


def test_an_issued_order_prints_the_same_whatever_changes_around_it(office):
    add_logo(office, (300, 100))
    code = office.tax_code("V", VAT=20)
    order = office.submitted(line(tax_code="V"))
    before = render_order(fresh(order))

    office.configure(name="Renamed Ltd", country="DE")
    add_logo(office, (50, 50))
    office.vendor.name = "Bought Out Inc"
    save_vendor(office.vendor, actor=SYSTEM)
    save_tax_code(code, actor=SYSTEM, components=[TaxComponent(name="VAT", rate=Decimal(25))])

    assert render_order(fresh(order)) == before


def test_the_logo_is_printed_and_its_loss_stops_nothing(office):
    company = add_logo(office, (1200, 40))
    order = office.submitted()
    assert [each.image.size for each in pdf_pages(order)[0].images] == [(1200, 40)]

    default_storage.delete(company.logo.name)
    assert not pdf_pages(order)[0].images


def test_every_page_of_a_long_order_has_the_headings_and_its_number(office):
    order = office.draft(*(line(description=f"Item <{n}>") for n in range(100)))

    pages = page_texts(order)

    assert len(pages) > 2
    for number, text in enumerate(pages, start=1):
        assert f"{order.number} Page {number} of {len(pages)}" in text
        assert "DRAFT" in text
        assert "Item" not in text or "Description Qty" in text
    assert re.findall(r"<(\d+)>", " ".join(pages)) == [str(n) for n in range(100)]


@pytest.mark.parametrize("count", [1, 300])
def test_the_queries_do_not_grow_with_the_lines(office, django_assert_num_queries, count):
    office.tax_code("V", VAT=20)
    office.sku("BOLT")
    placed = office.submitted(*[line(sku="BOLT", tax_code="V")] * count)
    order = PurchaseOrder.objects.get(pk=placed.pk)

    with django_assert_num_queries(2):
        font_warning(order)
        render_order(order)


def test_a_process_of_its_own_sets_the_same_pdf(office, monkeypatch):
    order = fresh(office.draft(line(description="Болт")))
    in_process = render_order(order)

    monkeypatch.setattr(rendering, "LONGEST_IN_PROCESS", 0)
    assert render_order(order) == in_process


def test_text_that_looks_like_markup_stays_text(office):
    texts = ['#panic("x") *b* _i_ $x$', '"] \\ // <a> @b -- {page}', "= Title `raw` /* c"]
    order = office.draft(*(line(description=each) for each in texts), supplier_note=texts[0])

    assert all(each in printed(order) for each in texts)


@pytest.mark.parametrize("price", ["10", "80000000000000.1234567891"])
@pytest.mark.slow
def test_the_longest_words_and_figures_stay_on_the_page_and_apart(office, price):
    office.tax_code("V", VAT=20)
    order = office.draft(
        line(1, price, "W" * 600, unit="W" * 64, part_number="W" * 100, tax_code="V"),
        line("99999999999999.1234567891", "0.0000000001", "word " * 790 + "END", note="x\n" * 90),
        number="W" * 64,
        ship_to=address("W" * 255),
        **dict.fromkeys(ORDER_TEXTS, "W" * 50),
    )
    order = fresh(order)
    # Approved in memory only: a watermark lies across the text on purpose.
    order.status = "ordered"

    command = [needs.program("pdftotext"), "-bbox", "-", "-"]
    found = subprocess.run(command, input=render_order(order), capture_output=True).stdout.decode()

    assert found.count(">word<") == 790
    assert ">99,999,999,999,999.1234567891<" in found
    for page in found.split("<page ")[1:]:
        width, height = map(float, re.match(r'width="(.+?)" height="(.+?)"', page).groups())
        corners = re.findall(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)"', page)
        boxes = [tuple(map(float, each)) for each in corners]
        assert all(x > 45 and right < width - 45 and y < height for x, _, right, y in boxes)
        for a, b in combinations(boxes, 2):
            shared = min(a[2], b[2]) - max(a[0], b[0]), min(a[3], b[3]) - max(a[1], b[1])
            assert min(shared) < 2


@pytest.mark.slow
def test_japanese_russian_hindi_and_rupees_all_print(office):
    if select_fonts("東京部品पेंच").missing:
        needs.absent("Fonts for Japanese and Hindi (fonts-noto-cjk, fonts-noto-core) are absent.")
    office.add_vendor("TOKYO", name="東京部品")
    lines = line(description="Болт М8"), line(description="पेंच")
    order = office.draft(*lines, vendor="TOKYO", currency="INR")

    command = [needs.program("pdftotext"), "-", "-"]
    text = subprocess.run(command, input=render_order(order), capture_output=True).stdout.decode()

    assert font_warning(order) is None
    assert all(each in text for each in ("東京部品", "Болт М8", "पेंच", "₹"))


def test_a_missing_character_is_found_wherever_it_would_print(office):
    orders = [office.draft(**{field: IN_NO_FONT}) for field in ORDER_TEXTS]
    orders += [office.draft(line(**{field: IN_NO_FONT})) for field in LINE_TEXTS]
    orders += [office.draft(ship_to=address(IN_NO_FONT))]

    assert all("U+10ABCD" in font_warning(order) for order in orders)
    assert font_warning(office.draft(description=IN_NO_FONT)) is None


def test_an_order_waits_for_a_missing_font_and_goes_once_it_is_added(
    office, smtp, settings, tmp_path
):
    settings.FONTS_DIR = tmp_path / "fonts"
    order = office.submitted(line(description=f"Bolt {IN_NO_FONT}"))
    run_jobs()

    [warning] = warnings_for(fresh(order))
    assert f"{IN_NO_FONT} (U+10ABCD)" in warning
    assert "in the folder “fonts”" in warning
    assert not smtp.received

    settings.FONTS_DIR.mkdir()
    make_font(settings.FONTS_DIR, "Added", IN_NO_FONT)
    send_order(order.pk, actor=office.buyer)
    run_jobs()

    assert len(smtp.received) == 1
    fonts = pdf_pages(order)[0]["/Resources"]["/Font"].values()
    assert any("Added" in font.get_object()["/BaseFont"] for font in fonts)

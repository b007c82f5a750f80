"""The limits as the manual states them, and not as the code does: the two must agree."""

from benchmarks.limits import files, requests
from benchmarks.limits.capped import Cap
from benchmarks.limits.trials import LARGE, Limit

MB = 1024 * 1024

LIMITS = [
    Limit("Order by API, 10,000 lines", 10_000, requests.order_lines, "10,000", LARGE),
    Limit("Order by form, 10,000 lines", 10_000, requests.order_form_lines, "10,000", LARGE),
    Limit("Order's PDF, 10,000 lines", 10_000, requests.order_pdf, None, Cap(2048, 180), False),
    Limit("Receipt, 10,000 lines", 10_000, requests.receipt_lines, "too_many", LARGE),
    Limit("Invoice, 20,000 lines", 20_000, requests.invoice_lines, "too_many", LARGE),
    Limit("Invoice, 100 orders", 100, requests.invoice_orders, "100 orders"),
    Limit("Approving, 100 at once", 100, requests.approvals, "at most 100"),
    Limit("Figure, 10^14", 10**14, requests.figure, "too_large"),
    Limit("Figure, 10 decimal places", 10, requests.decimal_places, "too_many_decimals"),
    Limit("JSON, 10 MB", 10 * MB, requests.json_bytes, "over 10 MB", LARGE),
    Limit("JSON, 10 MB of bare numbers", None, requests.json_of_numbers, "10,000", LARGE),
    Limit("JSON, 32 deep", 32, requests.json_depth, "more than 32 deep"),
    Limit("JSON, 800,000 problems", None, requests.problems, "for 49997 more"),
    Limit("Concur XML, 10 MB", 10 * MB, requests.concur_xml_bytes, "over 10 MB", LARGE),
    Limit("Concur XML, 33 deep", None, requests.concur_xml_depth, "more than 32 deep"),
    Limit("Pazy, 100 SKUs", 100, requests.pazy_skus, "more than 100"),
    # Whoever asks for more gets 200.
    Limit("Page, 200 records", 200, requests.page_size, None, stores=False),
    Limit("Idempotency key, 255 characters", 255, requests.idempotency_key, "255"),
    Limit("Custom form, 100 fields", 100, requests.custom_fields, "at most 100"),
    Limit("Form, 10 MB", 10 * MB, requests.form_bytes, "10 MB", LARGE),
    Limit("Attachment, 25 MB", 25 * MB, requests.attachment_bytes, "over 25 MB"),
    Limit("Note, 20 files of 25 MB", 20, requests.attachments, "over 501 MB"),
    Limit("Logo, 25 megapixels", 5000, requests.logo_rows, "25 megapixels", LARGE),
    Limit("Supplier's upload, 10 MB", 10 * MB, requests.supplier_bytes, "over 10 MB"),
    Limit("Supplier's invoices, 100", 100, requests.supplier_invoices, "no more invoices"),
    Limit("E-invoices, 100 at once", 100, requests.invoice_files, "100 files"),
    Limit("E-invoice, 50 MB", 50 * MB, files.invoice_bytes, "over 50 MB", LARGE),
    Limit("E-invoice, 20,000 lines", 20_000, files.invoice_lines, "20,000", LARGE),
    Limit("E-invoice, 1,200,000 tags", 1_200_000, files.invoice_markup, "1,200,000", LARGE),
    Limit("E-invoice, 50 MB packed in a PDF", 50 * MB, files.pdf_unpacked_bytes, "50 MB", LARGE),
    Limit("E-invoice, entity bomb", None, files.invoice_entities, "DTD"),
    Limit("Spreadsheet, 50 MB", 50 * MB, files.sheet_bytes, "50 MB", LARGE),
    Limit("Spreadsheet, 500 columns", 500, files.sheet_columns, "500"),
    Limit("Spreadsheet, 10,000 lines an order", 10_000, files.sheet_order_lines, "10,000", LARGE),
    Limit("Workbook, 500 MB unpacked", 500 * MB, files.workbook_unpacked_bytes, "500 MB", LARGE),
    Limit("Workbook, entity bomb", None, files.workbook_entities, "DTD"),
    Limit("Workbook, a cell in the far corner", None, files.workbook_far_corner, "too many cells"),
    Limit("Spreadsheet, 200,000 rows", 200_000, files.sheet_rows, "200,000", Cap(512, 900)),
]

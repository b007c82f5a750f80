from django.urls import URLPattern, URLResolver, include, path

from invoices.views import actions, detail, editor, evidence, inbox, lists, originals

_form = [
    path("", editor.invoice_form, name="form"),
    path("preview/", editor.invoice_preview, name="preview"),
    path("order/", editor.order_prefill, name="prefill"),
]

_one_invoice: list[URLPattern | URLResolver] = [
    path("", detail.invoice_detail, name="detail"),
    path("edit/", include(_form)),
    path("link/", inbox.link, name="link"),
    path("original/", originals.original_page, name="original"),
    path("original/pdf/", originals.original_pdf, name="original_pdf"),
    path("evidence/", evidence.evidence_page, name="evidence"),
    path("evidence/archive/", evidence.evidence_archive, name="evidence_archive"),
    path("vendor/", originals.vendor_from_invoice, name="add_vendor"),
    path("notes/", actions.invoice_note, name="note"),
    path("attachments/<uuid:attachment_id>/", detail.attachment_file, name="attachment"),
    path("payments/<uuid:payment_id>/reverse/", actions.payment_reversal, name="reverse"),
    *(
        path(f"{action}/", actions.invoice_action, {"action": action}, name=action)
        for action in actions.BUTTONS
    ),
]

app_name = "invoices"
urlpatterns = [
    path("invoices/", lists.InvoiceList.as_view(), name="list"),
    path("invoices/upload/", inbox.upload, name="upload"),
    path("invoices/inbox/", inbox.first_in_inbox, name="inbox"),
    path("invoices/new/", include(_form)),
    path("invoices/<uuid:pk>/", include(_one_invoice)),
    path("payments/", lists.PaymentList.as_view(), name="payments"),
]

from django.urls import URLPattern, URLResolver, include, path

from procurement.models import ReceiptKind
from procurement.views import actions, amending, detail, editor, lists, receiving, suppliers

_form = [
    path("", editor.order_form, name="form"),
    path("preview/", editor.order_preview, name="preview"),
    path("prefill/", editor.line_prefill, name="prefill"),
    path("pdf/", editor.pdf_preview, name="pdf_preview"),
]

_one_order: list[URLPattern | URLResolver] = [
    path("", detail.order_detail, name="detail"),
    path("edit/", include(_form)),
    path("amend/", amending.amendment_form, name="amend"),
    path("amend/preview/", amending.amendment_preview, name="amend_preview"),
    path("amend/prefill/", amending.amendment_prefill, name="amend_prefill"),
    path("receive/", receiving.receipt_form, {"kind": ReceiptKind.RECEIPT}, name="receive"),
    path("receive-everything/", receiving.receive_everything, name="receive_everything"),
    path("return/", receiving.receipt_form, {"kind": ReceiptKind.RETURN}, name="return"),
    path("lines/<uuid:line_id>/close/", actions.line_close, name="close_line"),
    path("lines/<uuid:line_id>/reopen/", actions.line_reopen, name="reopen_line"),
    path("apply-rate/", actions.apply_rate, name="apply_rate"),
    path("pdf/", detail.order_pdf_file, name="pdf"),
    path("ubl/", detail.order_ubl_file, name="ubl"),
    path("copy/", actions.order_copy, name="copy"),
    path("delete/", actions.order_delete, name="delete"),
    path("notes/", actions.order_note, name="note"),
    path("attachments/<uuid:attachment_id>/", detail.attachment_file, name="attachment"),
    path("emails/<uuid:delivery_id>/", detail.delivery_state, name="delivery"),
    path("emails/<uuid:delivery_id>/pdf/", detail.sent_pdf_file, name="sent_pdf"),
    path("emails/<uuid:delivery_id>/retry/", actions.delivery_retry, name="retry"),
    *(
        path(f"{action}/", actions.order_action, {"action": action}, name=action.value)
        for action in actions.BUTTONS
    ),
    *(
        path(f"{name.replace('_', '-')}/", suppliers.supplier_action, {"name": name}, name=name)
        for name in suppliers.BUTTONS
    ),
]

app_name = "orders"
urlpatterns = [
    path("", lists.OrderList.as_view(), name="list"),
    path("new/", include(_form)),
    path("<uuid:pk>/", include(_one_order)),
]

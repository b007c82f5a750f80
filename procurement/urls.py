from django.urls import URLPattern, URLResolver, include, path

from procurement.views import actions, detail, editor, lists

_form = [
    path("", editor.order_form, name="form"),
    path("preview/", editor.order_preview, name="preview"),
    path("prefill/", editor.line_prefill, name="prefill"),
]

_one_order: list[URLPattern | URLResolver] = [
    path("", detail.order_detail, name="detail"),
    path("edit/", include(_form)),
    path("pdf/", detail.order_pdf_file, name="pdf"),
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
]

app_name = "orders"
urlpatterns = [
    path("", lists.OrderList.as_view(), name="list"),
    path("new/", include(_form)),
    path("<uuid:pk>/", include(_one_order)),
]

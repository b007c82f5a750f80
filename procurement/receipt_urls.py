from django.urls import path

from procurement.views import receipts

app_name = "receipts"
urlpatterns = [
    path("", receipts.ReceiptList.as_view(), name="list"),
    path("expected/", receipts.ExpectedList.as_view(), name="expected"),
    path("<uuid:pk>/", receipts.receipt_detail, name="detail"),
    path("<uuid:pk>/notes/", receipts.receipt_note, name="note"),
    path(
        "<uuid:pk>/attachments/<uuid:attachment_id>/", receipts.attachment_file, name="attachment"
    ),
]

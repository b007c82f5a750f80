"""Each route once, as the OpenAPI description has it."""

from django.urls import path

from compat.exsited.views import invoices, notes, orders, receipts, tokens

# An id may contain slashes, so the routes below an order come before the order's own.
_ORDER = "purchase-orders/<path:id>"
_NOTE = f"{_ORDER}/notes/<uuid:uuid>"

resources = [
    path("purchase-orders", orders.OrdersView.as_view()),
    path(f"{_ORDER}/information", orders.InformationView.as_view()),
    path(f"{_ORDER}/lines", orders.LinesView.as_view()),
    path(f"{_ORDER}/lines/<uuid:uuid>", orders.LineView.as_view()),
    path(f"{_ORDER}/change", orders.ChangeView.as_view()),
    path(f"{_ORDER}/cancel", orders.CancelView.as_view()),
    path(f"{_ORDER}/reactivate", orders.ReactivateView.as_view()),
    path(f"{_ORDER}/notes", notes.NotesView.as_view()),
    path(_NOTE, notes.NoteView.as_view()),
    path(f"{_NOTE}/files", notes.FilesView.as_view()),
    path(f"{_NOTE}/files/<uuid:file_uuid>", notes.FileView.as_view()),
    path(f"{_NOTE}/files/<uuid:file_uuid>/content", notes.FileContentView.as_view()),
    path(f"{_ORDER}/purchase-invoices", invoices.OrderInvoicesView.as_view()),
    path(f"{_ORDER}/item-receipts", receipts.OrderReceiptsView.as_view()),
    path(_ORDER, orders.OrderView.as_view()),
    path("purchase-invoices", invoices.InvoicesView.as_view()),
    path("purchase-invoices/<path:id>", invoices.InvoiceView.as_view()),
    path("item-receipts", receipts.ReceiptsView.as_view()),
    path("item-receipts/<path:id>", receipts.ReceiptView.as_view()),
]

urlpatterns = [path("api/v1/oauth2/token", tokens.TokenView.as_view()), *resources]

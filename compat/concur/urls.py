from django.urls import path, re_path

from compat.concur import views
from compat.schema import schema_view
from compat.views import unknown_route

app_name = "concur"

_schema = schema_view(
    views.ConcurView, __name__, "Concur", error=views.RESULT_SCHEMA, media_types=views.MEDIA_TYPES
)

urlpatterns = [
    path("api/v3.0/invoice/purchaseorders", views.OrdersView.as_view()),
    path("api/v3.0/invoice/purchaseorders/", views.OrdersView.as_view(schema=None)),
    # An order's number may have slashes in it.
    path("api/v3.0/invoice/purchaseorders/<path:id>", views.OrderView.as_view(), name="order"),
    path("api/v3.0/invoice/purchaseorderreceipts", views.ReceiptsView.as_view()),
    path("api/v3.0/invoice/purchaseorderreceipts/", views.ReceiptsView.as_view(schema=None)),
    path("schema/", _schema),
    re_path("", unknown_route(views.ConcurView)),
]

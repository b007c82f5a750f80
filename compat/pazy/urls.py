from django.urls import path, re_path

from compat.pazy import views
from compat.pazy.errors import ERROR_SCHEMA
from compat.schema import schema_view
from compat.views import unknown_route

urlpatterns = [
    path("v1.0/procurement/purchase-order", views.Orders.as_view()),
    path("v1.0/procurement/purchase-order/search", views.Search.as_view()),
    path("v1.0/procurement/purchase-order/<str:poId>", views.Order.as_view()),
    path("v1.0/procurement/grn", views.GoodsReceipts.as_view()),
    path("v1.0/inventory/skus/bulk", views.BulkSkus.as_view()),
    path("schema/", schema_view(views.PazyView, __name__, "Pazy", error=ERROR_SCHEMA)),
    re_path("", unknown_route(views.PazyView)),
]

from django.urls import path, re_path

from compat.lightyear.views import LightyearView, Order, Orders
from compat.schema import schema_view
from compat.views import unknown_route
from foundation.api.problems import PROBLEM_JSON
from foundation.api.schema import PROBLEM

urlpatterns = [
    path("purchase-orders", Orders.as_view()),
    path("purchase-orders/<uuid:id>", Order.as_view()),
    # Our own API's routes end with a slash, so a caller may well add one.
    path("purchase-orders/", Orders.as_view(schema=None)),
    path("purchase-orders/<uuid:id>/", Order.as_view(schema=None)),
    path(
        "schema/",
        schema_view(
            LightyearView, __name__, "Lightyear", error=PROBLEM, media_types=[PROBLEM_JSON]
        ),
    ),
    re_path("", unknown_route(LightyearView)),
]

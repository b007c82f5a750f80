from django.urls import include, path, re_path

from compat.exsited import routes
from compat.exsited.answers.shapes import ERRORS
from compat.exsited.views.base import ExsitedView
from compat.schema import schema_view
from compat.views import unknown_route

urlpatterns = [
    *routes.urlpatterns,
    path("api/v2/", include(routes.resources)),
    path("api/v3/", include(routes.resources)),
    path("schema/", schema_view(ExsitedView, routes.__name__, "Exsited", error=ERRORS)),
    re_path(r"", unknown_route(ExsitedView)),
]

"""The OpenAPI schema and the page that shows it. Neither needs a key."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from foundation.api.responses import JSON


class PublicView(APIView):
    authentication_classes = ()
    permission_classes = ()
    schema = None


class SchemaView(PublicView):
    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(_schema(), content_type=JSON)


class DocsView(PublicView):
    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(render_to_string("api/docs.html"))


def own_routes(endpoints: list[Any]) -> list[Any]:
    """A preprocessing hook. Other wire formats have specifications of their own."""
    return [endpoint for endpoint in endpoints if endpoint[0].startswith("/api/v1/")]


@cache
def _schema() -> bytes:
    """Made once, because it is slow and anyone may ask for it."""
    return OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), JSON, {})

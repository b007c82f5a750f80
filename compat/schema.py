"""The OpenAPI description of one format's routes. Reading it needs no key.

In the format's own `urls`:

    path("schema/", schema_view(PazyView, __name__, "Pazy", error=ERROR_SCHEMA))
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from drf_spectacular.generators import EndpointEnumerator, SchemaGenerator
from drf_spectacular.plumbing import (
    build_root_object,
    normalize_result_object,
    sanitize_result_object,
)
from drf_spectacular.renderers import OpenApiJsonRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from foundation.api.fields import Schema
from foundation.api.responses import JSON
from foundation.api.schema import IDEMPOTENCY_KEY, ApiSchema
from organization.api.authentication import KEY_SCHEME


class WireSchema(ApiSchema):
    """Describe each handler with `extend_schema`. Keys and errors are added here and below."""

    refusals = {}

    def get_override_parameters(self) -> list[Any]:
        return [] if self.method == "GET" else [IDEMPOTENCY_KEY]

    def get_auth(self) -> list[Any]:
        return [{"key": []}]


class _EveryEndpoint(EndpointEnumerator):
    def get_api_endpoints(self, patterns: Any = None, prefix: str = "") -> list[Any]:
        """Without the configured hook, which keeps only our own API's routes."""
        return self._get_api_endpoints(patterns, prefix)


class _Generator(SchemaGenerator):
    endpoint_inspector_cls = _EveryEndpoint


def describe(urlconf: str, name: str, error: Schema, media_types: Sequence[str]) -> Schema:
    """Built in parts, since patching drf-spectacular's settings would reach other threads."""
    generator = _Generator(urlconf=urlconf)
    paths = generator.parse(None, public=True)

    content = {kind: {"schema": {"$ref": "#/components/schemas/Refusal"}} for kind in media_types}
    refusal = {"description": "A refusal.", "content": content}
    for operations in paths.values():
        for operation in operations.values():
            operation["responses"]["default"] = refusal

    shared = {"schemas": {"Refusal": error}, "securitySchemes": {"key": KEY_SCHEME}}
    document = build_root_object(paths, generator.registry.build(shared), {}, None)
    document["info"] = {"title": f"Counterfoil: the {name} format", "version": "1"}
    document["servers"] = [{"url": f"/compat/{name.lower()}"}]
    return sanitize_result_object(normalize_result_object(document))


def schema_view(
    base: type[Any], urlconf: str, name: str, *, error: Schema, media_types: Sequence[str] = (JSON,)
) -> Callable[[HttpRequest], Any]:
    """`base` is the format's own view, and `error` the JSON schema of its error envelope."""

    @cache
    def content() -> bytes:
        return OpenApiJsonRenderer().render(describe(urlconf, name, error, media_types), JSON, {})

    def initial(self: Any, request: Request, *args: Any, **kwargs: Any) -> None:
        APIView.initial(self, request, *args, **kwargs)

    def get(self: Any, request: Request) -> HttpResponse:
        return HttpResponse(content(), content_type=JSON)

    view: Any = type("SchemaView", (base,), {"initial": initial, "get": get, "schema": None})
    return view.as_view()

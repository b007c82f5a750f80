"""What drf-spectacular cannot work out alone: our fields, headers and errors."""

from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from foundation.api.fields import Schema, Value
from foundation.api.problems import PROBLEM_JSON

_TEXT = {"type": "string"}
_FIELD_PROBLEM = {
    "type": "object",
    "properties": {
        "pointer": {**_TEXT, "description": "RFC 6901, into the body or the query's parameters."},
        "code": _TEXT,
        "detail": _TEXT,
    },
    "required": ["pointer", "code", "detail"],
}
PROBLEM = {
    "type": "object",
    "description": "An RFC 9457 problem document.",
    "properties": {
        "type": _TEXT,
        "title": _TEXT,
        "status": {"type": "integer"},
        "code": {**_TEXT, "description": "Stable: the one to compare in a program."},
        "detail": _TEXT,
        "errors": {"type": "array", "items": _FIELD_PROBLEM},
    },
}

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="A repeat gets the first answer. With another request, the key gives 422.",
)
_IF_MATCH = OpenApiParameter(
    "If-Match",
    location=OpenApiParameter.HEADER,
    description="The ETag that you read. If the record has changed since, the answer is 412.",
)


class ValueExtension(OpenApiSerializerFieldExtension):
    target_class = Value
    match_subclasses = True

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Any) -> Schema:
        def resolve(serializer: Any) -> Schema:
            return auto_schema.resolve_serializer(serializer, direction).ref

        return self.target.schema(resolve, is_input=direction == "request")


class ApiSchema(AutoSchema):
    # Not `default`, which would admit any status at all.
    refusals = {"4XX": "A refusal.", "5XX": "A fault, or something that is out of reach."}

    def get_override_parameters(self) -> list[Any]:
        if self.method == "GET":
            return []

        view: Any = self.view
        checks_version = view.detail and view.action not in view.unversioned_actions
        return [IDEMPOTENCY_KEY, _IF_MATCH] if checks_version else [IDEMPOTENCY_KEY]

    def get_filter_backends(self) -> list[Any]:
        return super().get_filter_backends() if getattr(self.view, "action", "") == "list" else []

    def get_operation(self, *args: Any, **kwargs: Any) -> Schema | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = {PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/Problem"}}}
            for statuses, meaning in self.refusals.items():
                operation["responses"][statuses] = {"description": meaning, "content": content}
        return operation


def complete_components(result: Schema, **context: Any) -> Schema:
    """A postprocessing hook. An answer always has every field, whatever a request may leave out."""
    schemas = result["components"]["schemas"]
    schemas["Problem"] = dict(PROBLEM)
    for name, schema in schemas.items():
        if not name.endswith("Request"):
            schema["required"] = list(schema["properties"])
    return result

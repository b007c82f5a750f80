"""The REST API's operations, as its OpenAPI description gives them."""

from dataclasses import dataclass

JSON, MULTIPART = "application/json", "multipart/form-data"


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    definition: dict
    components: dict

    def __str__(self):
        return f"{self.method} {self.route}"

    @property
    def route(self):
        return self.path.removeprefix("/api/v1/")

    @property
    def media_types(self):
        return list(self.definition.get("requestBody", {}).get("content", ()))

    def parameters(self, place):
        """The schema of each parameter in the path, the query or the header, by its name."""
        listed = self.definition.get("parameters", ())
        return {each["name"]: each["schema"] for each in listed if each["in"] == place}

    def fields(self, media_type):
        """The schema of each value in the body, however deep, by its path."""
        return dict(self._within(self.definition["requestBody"]["content"][media_type]["schema"]))

    def _within(self, schema, path=()):
        for variant in self._variants(schema):
            parts = dict(variant.get("properties", {}))
            if "items" in variant:
                parts[0] = variant["items"]
            if isinstance(variant.get("additionalProperties"), dict):
                parts["any"] = variant["additionalProperties"]

            for name, part in parts.items():
                yield (*path, name), list(self._variants(part))
                yield from self._within(part, (*path, name))

    def _variants(self, schema):
        if "$ref" in schema:
            yield self.components[schema["$ref"].rpartition("/")[2]]
        elif choices := schema.get("oneOf") or schema.get("anyOf") or schema.get("allOf"):
            for choice in choices:
                yield from self._variants(choice)
        else:
            yield schema


def operations_of(description):
    return [
        Operation(method.upper(), path, definition, description["components"]["schemas"])
        for path, methods in description["paths"].items()
        for method, definition in methods.items()
    ]

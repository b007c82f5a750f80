"""The OpenAPI descriptions. References are followed, so a schema's own name promises nothing."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from django.test import Client

from guards.programs import routes
from guards.programs.facts import Fact

Schema = dict[str, Any]
# Operations by method and address, and schemas by their reference.
Description = dict[str, Schema]

_PROSE = ("description", "summary", "title", "tags", "example", "examples", "operationId")


def descriptions() -> dict[str, Description]:
    """By the API's base address, such as "api/v1"."""
    addresses = {fact[0].removeprefix("route ") for fact in routes.facts()}
    found = {}
    for address in sorted(each for each in addresses if each.endswith("/schema/")):
        document = Client(headers={"host": "localhost"}).get(address).json()
        found[address.removesuffix("/schema/").lstrip("/")] = _description_in(document)
    return found


def as_lines(description: Description) -> list[str]:
    return [
        f"{name}\t{json.dumps(schema, sort_keys=True)}"
        for name, schema in sorted(description.items())
    ]


def from_lines(lines: Iterable[str]) -> Description:
    return {name: json.loads(text) for name, text in (line.split("\t") for line in lines)}


def facts(description: Description) -> Iterator[Fact]:
    for name, operation in description.items():
        if not name.startswith("#"):
            yield from _operation_facts((f"operation {name}",), operation, description)


def _description_in(document: Schema) -> Description:
    base = document["servers"][0]["url"] if document.get("servers") else ""
    description = {
        f"#/components/schemas/{name}": _without_prose(schema)
        for name, schema in document["components"]["schemas"].items()
    }
    for path, operations in document["paths"].items():
        address = base + re.sub(r"\{\w+\}", "*", path)
        for method, operation in operations.items():
            description[f"{method.upper()} {address}"] = _without_prose(operation)
    return description


def _without_prose(value: Any, *, keys_are_fields: bool = False) -> Any:
    if isinstance(value, list):
        return [_without_prose(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _without_prose(item, keys_are_fields=key == "properties" and not keys_are_fields)
        for key, item in value.items()
        if keys_are_fields or key not in _PROSE
    }


def _operation_facts(owner: Fact, operation: Schema, description: Description) -> Iterator[Fact]:
    yield owner
    requests = _Walk(description, is_request=True)
    responses = _Walk(description, is_request=False)

    for parameter in operation.get("parameters", ()):
        if parameter["in"] != "path":
            name = f"{parameter['in']} parameter {parameter['name']}"
            yield from requests.facts((*owner, name), parameter.get("schema", {}))
            if parameter.get("required"):
                yield (*owner, f"requires the {name}")

    body = operation.get("requestBody", {})
    if body.get("required"):
        yield (*owner, "requires a body")
    for media_type, content in body.get("content", {}).items():
        yield from requests.facts((*owner, f"{media_type} request"), content.get("schema", {}))

    for status, response in operation["responses"].items():
        # Which refusals a route lists may change. Their shape may not.
        answer = f"{status} response" if status.startswith(("2", "3")) else "refusal"
        yield (*owner, answer)
        for media_type, content in response.get("content", {}).items():
            place = (*owner, answer, f"{media_type} body")
            yield from responses.facts(place, content.get("schema", {}))


class _Walk:
    def __init__(self, description: Description, *, is_request: bool) -> None:
        self.description, self.is_request = description, is_request

    def facts(self, place: Fact, schema: Schema, above: tuple[Schema, ...] = ()) -> Iterator[Fact]:
        yield place
        if any(schema is each for each in above):
            return  # It holds itself.

        forms = self._forms(schema)
        yield from self._value_facts(place, forms)

        objects = [set(form.get("required", ())) for form in forms if "properties" in form]
        for name in set.intersection(*objects) if objects else ():
            if self.is_request:
                yield (*place, f"requires the field {name}")
            else:
                yield (*place, f"field {name}", "promise to be there")

        for form in forms:
            inner = {f"field {name}": each for name, each in form.get("properties", {}).items()}
            for keyword, part in [("items", "items"), ("additionalProperties", "entries")]:
                if isinstance(form.get(keyword), dict):
                    inner[part] = form[keyword]
            for part, each in inner.items():
                yield from self.facts((*place, part), each, (*above, schema))

    def _value_facts(self, place: Fact, forms: list[Schema]) -> Iterator[Fact]:
        is_listed = True
        for form in forms:
            types = _types_of(form)
            if not types and self.is_request:
                yield (*place, "any type")
            # An answer that is never null any more breaks nobody.
            promised = types if self.is_request else types - {"null"}
            yield from ((*place, f"type {each}") for each in promised)

            values = [form["const"]] if "const" in form else form.get("enum")
            if values is not None:
                yield from ((*place, f"value {each}") for each in values if each is not None)
            elif types != {"null"}:
                is_listed = False

        is_never_null = all(each and "null" not in each for each in map(_types_of, forms))
        if is_never_null and not self.is_request:
            yield (*place, "promise not to be null")

        if not is_listed:
            yield (*place, "any value")
        elif self.is_request:
            yield (*place, "requires one of a list of values")

    def _forms(self, schema: Schema) -> list[Schema]:
        """The alternatives that a schema allows, each with its references filled in."""
        if "$ref" in schema:
            return self._forms(self.description[schema["$ref"]])
        if options := schema.get("oneOf") or schema.get("anyOf"):
            return [form for option in options for form in self._forms(option)]

        forms = [schema]
        for part in schema.get("allOf", ()):
            forms = [_merged(form, other) for form in forms for other in self._forms(part)]
        return forms


def _types_of(form: Schema) -> set[str]:
    named = form.get("type", [])
    types = {named} if isinstance(named, str) else set(named)
    return types | {"integer"} if "number" in types else types


def _merged(one: Schema, other: Schema) -> Schema:
    merged = {**one, **other, "required": [*one.get("required", ()), *other.get("required", ())]}
    if "properties" in merged:
        merged["properties"] = {**one.get("properties", {}), **other.get("properties", {})}
    return merged

"""Values that nothing can hold, in every place that the OpenAPI description names.

Many fields are spoiled at a time, and what all routes check alike gets the values in turn. With
API_EXHAUSTIVE=1, every value in every place has a request of its own.
"""

import json
import os
import re
from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import cycle, groupby
from urllib.parse import quote

import pytest

from tests.support.operations import MULTIPART

EXHAUSTIVE = bool(os.environ.get("API_EXHAUSTIVE"))


@dataclass(frozen=True)
class Bare:
    """Written into JSON without quotes."""

    text: str


@dataclass(frozen=True)
class Part:
    """A text of a multipart form, which may be no UTF-8."""

    text: str

    def __iter__(self):
        yield as_bytes(self.text)


BROKEN = ["a\x00b", "a\ud800b"]
# A name or a note may say these. A number, a date, an id or a choice may not.
FIGURES = ["NaN", "1e999999999", "99999-01-01"]
BARE = [Bare("NaN"), Bare("1e999999999")]
if EXHAUSTIVE:
    FIGURES += ["-Infinity", "99999-01-01T00:00:00Z"]
    BARE += [Bare("-Infinity"), Bare("1e" + "9" * 30)]


def as_bytes(text):
    return text.encode(errors="surrogatepass")


def as_json(body):
    marked = json.dumps(body, default=lambda bare: f"<bare {bare.text}>")
    return re.sub(r'"<bare (.*?)>"', r"\1", marked)


def is_free_text(*variants):
    def is_text(schema):
        return "string" in schema.get("type", ()) and not schema.keys() & {"format", "enum"}

    return any(map(is_text, variants))


def with_value(container, path, value):
    if not path:
        return value

    name, *rest = path
    if name == 0:
        first, *others = container if container and isinstance(container, list) else [None]
        return [with_value(first, rest, value), *others]
    container = container if isinstance(container, dict) else {}
    return {**container, name: with_value(container.get(name), rest, value)}


def pointer(path):
    return "".join(f"/{part}" for part in path)


class Sweep:
    def __init__(self, samples):
        self.samples = samples
        self.tried = Counter()
        self.faults = []
        self.turns = {place: cycle(BROKEN + FIGURES) for place in ("path", "header")}

    def run(self, operation):
        self.operation, self.sample = operation, self.samples.working(operation)
        self.spoil_path()
        self.spoil_query()
        self.spoil_headers()
        for media_type in operation.media_types:
            self.spoil_body(media_type)

    def spoil_path(self):
        for name in self.operation.parameters("path"):
            for value in self.in_turn("path"):
                ids = {**self.sample.ids, name: quote(as_bytes(value))}
                self.expect("path", [(name,)], value, lambda _paths, ids=ids: {"ids": ids})

    def spoil_query(self):
        parameters = self.operation.parameters("query")
        for value in BROKEN + FIGURES:
            paths = [
                (name,)
                for name, schema in parameters.items()
                if value in BROKEN or not is_free_text(schema)
            ]

            def spoiled(paths, value=value):
                return {"query": "&".join(f"{name}={quote(as_bytes(value))}" for (name,) in paths)}

            self.expect("query", paths, value, spoiled)

    def spoil_headers(self):
        names = ["Authorization", "Content-Type", *self.operation.parameters("header")]
        for value in self.in_turn("header"):
            paths = [(name,) for name in names if value in BROKEN or name == "If-Match"]

            def spoiled(paths, value=value):
                return {"headers": {name: as_bytes(value).decode("latin-1") for (name,) in paths}}

            self.expect("header", paths, value, spoiled)

    def spoil_body(self, media_type):
        fields, is_form = self.operation.fields(media_type), media_type == MULTIPART
        if is_form:
            # A form has a list only by repeating its name.
            fields = {path: v for path, v in fields.items() if "items" not in v[0]}

        for value in BROKEN + FIGURES + ([] if is_form else BARE):

            def spoiled(paths, value=value):
                body = deepcopy(self.sample.body)
                for path in paths:
                    place, given = (path[:1], Part(value)) if is_form else (path, value)
                    body = with_value(body, place, given)
                return {"body": body, "media_type": media_type}

            paths = [p for p, v in fields.items() if value not in FIGURES or not is_free_text(*v)]
            for _depth, level in groupby(sorted(paths, key=len), len):
                self.expect("body", list(level), value, spoiled)

    def in_turn(self, place):
        return BROKEN + FIGURES if EXHAUSTIVE else [next(self.turns[place])]

    def expect(self, place, paths, value, spoiled):
        """One bad field may hide another, so a field that is not named is tried alone."""
        self.tried[place] += len(paths)
        if len(paths) > 1 and not EXHAUSTIVE:
            # A refusal that names some is followed by one for the rest.
            while (rest := self.unnamed(paths, self.send(spoiled(paths)), value)) != paths:
                paths = rest
                if len(paths) < 2:
                    break

        for path in paths:
            response = self.send(spoiled([path]))
            if self.unnamed([path], response, value):
                self.note(f"{place} {pointer(path)}", value, response)

    def unnamed(self, paths, response, value):
        if response.status_code >= 500:
            self.note("some fields", value, response)
        if (response.status_code, response.get("Content-Type")) != (
            400,
            "application/problem+json",
        ):
            return paths

        named = {error["pointer"] for error in response.json()["errors"]}
        # An entry of a list, or of a free-form object, may be named by what holds it.
        return [
            path
            for path in paths
            if pointer(path) not in named
            and not (path[-1] in (0, "any") and pointer(path[:-1]) in named)
        ]

    def send(self, changes):
        self.tried["requests"] += 1
        return self.samples.send(self.operation, replace(self.sample, **changes), as_json)

    def note(self, where, value, response):
        answer = getattr(response, "content", b"")[50:300]
        self.faults.append(
            f"{self.operation}, {where} = {value!a}: {response.status_code} {answer}"
        )


@pytest.mark.slow
def test_each_gets_a_400_that_names_its_place(samples):
    sweep = Sweep(samples)
    for operation in samples.operations:
        sweep.run(operation)

    print(f"\n{len(samples.operations)} operations: {dict(sweep.tried)}")  # noqa: T201
    assert not sweep.faults, "\n".join(sweep.faults)
    assert all(sweep.tried[place] for place in ("path", "query", "header", "body"))

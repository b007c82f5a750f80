"""Reading the whole company through the API, and comparing two such readings."""

import csv
import hashlib
import json
from collections.abc import Iterator
from io import StringIO
from typing import Any

from guards.data.client import API, Broken, Program, accepted
from guards.programs import openapi

# By address.
Answers = dict[str, Any]

# Made anew for each request, with whatever layout the running code has.
_GENERATED = ("purchase-orders/*/pdf/", "purchase-orders/*/ubl/", "invoices/*/evidence/")

# Sentences for people, which are worded when they are read.
_WORDING = {"message"}


def read_company(program: Program) -> Answers:
    """Every list in the API's description, and what hangs from each record in it."""
    answers: Answers = {}
    for pattern in _readable_patterns():
        for address in _addresses(pattern, answers):
            try:
                answers[address] = read(program, address)
            except Broken:
                # Not every record has everything: a draft has no link.
                if "*" not in pattern:
                    raise
    return answers


def read(program: Program, address: str) -> Any:
    """A list's pages are joined, an export may gain columns, and a file stands for its digest."""
    response = accepted(program.client.get(address))
    if response["Content-Type"].startswith("text/csv"):
        return {"rows": list(csv.DictReader(StringIO(response.getvalue().decode("utf-8-sig"))))}
    if response["Content-Type"] != "application/json":
        return {"sha256": hashlib.sha256(response.getvalue()).hexdigest()}

    # As text, so that no figure passes through a float.
    answer = json.loads(response.content, parse_float=lambda text: f"number {text}")
    if isinstance(answer, dict) and answer.get("next"):
        answer["results"] += read(program, answer["next"])["results"]
        answer["next"] = None
    return answer


def differences(released: Any, current: Any, place: str = "") -> Iterator[str]:
    """New fields are allowed. Old ones keep their values, and lists their length and order."""
    if isinstance(released, dict) and isinstance(current, dict):
        for name, value in released.items():
            if name not in current:
                yield f"{place}/{name} is gone"
            elif name not in _WORDING:
                yield from differences(value, current[name], f"{place}/{name}")
    elif isinstance(released, list) and isinstance(current, list):
        if len(released) != len(current):
            yield f"{place} has {len(current)} items, and had {len(released)}"
            return
        for index, (was, now) in enumerate(zip(released, current, strict=True)):
            yield from differences(was, now, f"{place}/{index}")
    elif released != current or type(released) is not type(current):
        yield f"{place} is {current!r:.100}, and was {released!r:.100}"


def _readable_patterns() -> list[str]:
    operations = openapi.descriptions()[API.strip("/")]
    patterns = [name.removeprefix("GET ") for name in operations if name.startswith("GET ")]
    patterns = [each for each in patterns if not each.endswith(_GENERATED)]
    # Attachments last, because only the notes list them.
    return sorted(patterns, key=lambda each: ("/attachments/" in each, each))


def _addresses(pattern: str, answers: Answers) -> Iterator[str]:
    """Each * is filled with the ids in the list before it, which sorts first and so is read."""
    head, star, tail = pattern.rpartition("*")
    if not star:
        yield pattern
        return

    for parent in _addresses(head, answers):
        for record in _records_in(parent, answers):
            yield f"{parent}{record['id']}{tail}"


def _records_in(address: str, answers: Answers) -> list[Any]:
    if address.endswith("/attachments/"):
        notes = _records_in(address.replace("/attachments/", "/notes/"), answers)
        return [file for note in notes for file in note["attachments"]]
    return answers.get(address, {}).get("results", [])

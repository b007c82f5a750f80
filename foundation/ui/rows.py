"""A line editor's rows: text as it was typed, posted as one JSON field.

One field, because Django refuses a form of more than 1,000, which 50 lines would already have.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Invalid, Problem
from foundation.records.validation import problems_of

Row = dict[str, Any]


def parse_rows(text: str, check_count: Callable[[int], object], *, nested: str = "") -> list[Row]:
    """Each box holds text, except that the one named `nested` holds rows of its own."""
    try:
        rows = json.loads(text)
    except (ValueError, RecursionError):
        rows = None

    if isinstance(rows, list):
        check_count(len(rows))
        if _are_rows(rows, nested):
            return rows
    raise Invalid.field("lines", "invalid", _("The lines could not be read. Reload the page."))


def read_boxes(
    row: Row, fields: Mapping[str, forms.Field], path: FieldPath, problems: list[Problem]
) -> Iterator[tuple[str, Any]]:
    """The boxes that can be read. `problems` gains those of the others."""
    for name, field in fields.items():
        try:
            yield name, field.clean(row.get(name, ""))
        except ValidationError as error:
            problems += problems_of(error, (*path, name))


def _are_rows(rows: Any, nested: str = "") -> bool:
    def is_box(name: str, value: Any) -> bool:
        return _are_rows(value) if nested and name == nested else isinstance(value, str)

    return isinstance(rows, list) and all(
        isinstance(row, dict) and all(is_box(*box) for box in row.items()) for row in rows
    )

"""Turning the codes in an input into records."""

from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from foundation.errors import FieldPath, Problem
from foundation.records.queries import CodeIndex


def refer(
    instance: models.Model, name: str, code: str | None, index: CodeIndex[Any], path: FieldPath = ()
) -> list[Problem]:
    """Point a foreign key at the record with `code`. An archived one can be kept but not chosen."""
    record = index.get(code)
    if code and record is None:
        cause, message = "unknown", _("There is no %(kind)s with the code “%(code)s”.")
    elif record and not record.is_active and record.pk != getattr(instance, f"{name}_id"):
        cause = "archived"
        message = _("The %(kind)s “%(code)s” is archived. Choose another, or restore it.")
    else:
        setattr(instance, name, record)
        return []

    words = {"kind": index.model._meta.verbose_name, "code": printable(code or "")[:64]}
    return [Problem((*path, name), cause, message % words)]


def refer_all(
    instance: models.Model, values: dict[str, Any], path: FieldPath = (), **indexes: CodeIndex[Any]
) -> list[Problem]:
    """`refer` for each named field that is in `values`, which it takes out of them."""
    return [
        problem
        for name, index in indexes.items()
        if name in values
        for problem in refer(instance, name, values.pop(name), index, path)
    ]


def printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))

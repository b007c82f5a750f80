"""Checks an unsaved instance against its fields' rules, without a query."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models
from django.utils.translation import gettext as _

from foundation.characters import is_storable
from foundation.errors import FieldPath, Problem
from foundation.records.fields import ValueField
from foundation.records.plain import plain

FIRST_YEAR, LAST_YEAR = 1900, 2199


def field_problems(instance: models.Model, path: FieldPath = ()) -> list[Problem]:
    """The first problem of each field that people can set. Relations are the caller's to check."""
    problems = []
    for field in _checked_fields(type(instance)):
        try:
            _check(field, getattr(instance, field.attname))
        except ValidationError as error:
            problems.append(next(problems_of(error, (*path, field.name))))
    return problems


def problems_of(error: ValidationError, path: FieldPath = ()) -> Iterator[Problem]:
    by_field = getattr(error, "error_dict", None) or {NON_FIELD_ERRORS: error.error_list}
    for name, errors in by_field.items():
        place = path if name == NON_FIELD_ERRORS else (*path, name)
        for each in errors:
            yield Problem(place, each.code or "invalid", " ".join(each.messages))


def validate_year(day: date) -> None:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValidationError(
            _("Enter a date between the years %(first)d and %(last)d."),
            code="date_out_of_range",
            params={"first": FIRST_YEAR, "last": LAST_YEAR},
        )


def validate_storable(value: Any) -> None:
    """Refuse text, however deep in lists and objects, that a database could not hold."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            validate_storable(item)
    elif isinstance(value, str) and not is_storable(value):
        raise ValidationError(_("This text has a NUL or a broken character."), code="bad_character")


def _check(field: "models.Field[Any, Any]", value: Any) -> None:
    if value is None or value == "":
        if not field.blank or (value is None and not field.null):
            raise ValidationError(_("This field is required."), code="required")
        return

    validate_storable(plain(value) if isinstance(field, ValueField) else value)
    if isinstance(value, date):
        validate_year(value)
    if isinstance(field, models.TextField) and field.max_length:
        # Django applies a TextField's limit in forms only.
        MaxLengthValidator(field.max_length)(value)
    if field.choices:
        field.validate(value, None)
    field.run_validators(value)


@cache
def _checked_fields(model: type[models.Model]) -> "list[models.Field[Any, Any]]":
    return [
        field
        for field in model._meta.concrete_fields
        if field.editable and not field.is_relation and not field.primary_key
    ]

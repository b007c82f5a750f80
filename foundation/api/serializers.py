"""Serializers that read JSON into values, and records into JSON. They never save.

DRF builds a serializer's fields for each request, and visits each field of each row in both
directions. These build theirs once, and read only the fields that were sent.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _
from rest_framework import serializers

from foundation.api import fields
from foundation.api.fields import Resolver, Schema, Value
from foundation.errors import Conflict, FieldPath, Invalid, NotFound, Problem
from foundation.money.fields import AmountField, NumberField
from foundation.records.fields import ListField
from foundation.records.queries import R, find
from foundation.records.references import printable
from foundation.records.validation import problems_of

RECORD_FIELDS = ("id", "version", "created_at", "updated_at")
CODED_FIELDS = (*RECORD_FIELDS, "code", "name", "is_active")

# Enough for several on each line of the largest order, and a bound on the size of a refusal.
MAX_PROBLEMS = 50_000


@dataclass(frozen=True, slots=True)
class Parsed:
    """The fields that could be read, by name, and what was wrong with the others."""

    values: dict[str, Any]
    problems: list[Problem]

    def refuse(self, further: Sequence[Problem] = ()) -> None:
        """Raise if anything is wrong, here or in what a service made of the readable part."""
        unread = {problem.path for problem in self.problems}
        news = [each for each in further if unread.isdisjoint(_enclosing(each.path))]
        if problems := [*self.problems, *news]:
            raise Invalid(problems)

    def take_record(self, name: str, records: "models.QuerySet[R]") -> R:
        """Take out the id of a record that no service can start without, and find it."""
        if name not in self.values:
            raise Invalid(self.problems)
        try:
            return find(records, self.values.pop(name))
        except NotFound as missing:
            raise Invalid([*self.problems, Problem((name,), "unknown", missing.message)]) from None

    @contextmanager
    def applied(self) -> Iterator[dict[str, Any]]:
        """Hand the values to a service. With bad input it runs only to add its own problems."""
        if not self.problems:
            yield self.values
            return

        try:
            with transaction.atomic():
                yield self.values
                transaction.set_rollback(True)
        except Invalid as refusal:
            self.refuse(refusal.problems)
        except Conflict:
            pass  # It may only follow from what could not be read.
        self.refuse()


class Serializer(serializers.Serializer[Any]):
    """`Meta.fields` names the fields, and `Meta.model` describes those that are not declared.

    `Meta.optional` names those that the model requires and a service fills in.
    """

    @classmethod
    @cache
    def shared(cls) -> Self:
        return cls()

    @classmethod
    def parse(cls, data: Any, *, partial: bool = False) -> Parsed:
        if not isinstance(data, dict):
            raise Invalid([Problem((), "invalid", _("Give a JSON object."))])

        problems: list[Problem] = []
        return Parsed(cls.shared().read(data, (), problems, partial=partial), problems)

    @classmethod
    def render(cls, instance: Any) -> dict[str, Any]:
        return cls.shared().show(instance, "")

    def currency_of(self, instance: Any) -> str:
        """The currency of the instance's amounts, unless it is that of what contains it."""
        return ""

    def read(
        self, data: Any, path: FieldPath, problems: list[Problem], *, partial: bool = False
    ) -> dict[str, Any]:
        if not isinstance(data, dict):
            problems.append(Problem(path, "invalid", _("Give a JSON object.")))
            return {}

        values = {}
        for name, given in data.items():
            place = (*path, name)
            if field := self._inputs.get(name):
                try:
                    is_null = given is None
                    values[name] = (
                        field.read_null() if is_null else field.read(given, place, problems)
                    )
                except ValidationError as error:
                    problems += problems_of(error, place)
            elif name not in self.fields:
                problems.append(_unknown_field(path, name))
            if len(problems) >= MAX_PROBLEMS:
                raise Invalid(problems)

        for name in () if partial else self._required:
            if name not in data:
                problems.append(Problem((*path, name), "required", _("This field is required.")))
        return values

    def show(self, instance: Any, currency: str) -> dict[str, Any]:
        currency = self.currency_of(instance) or currency
        names, values_of, conversions = self._outputs

        data = dict(zip(names, values_of(instance), strict=False))
        for name in self._derived:
            data[name] = instance
        for name, show in conversions:
            if (value := data[name]) is not None:
                data[name] = show(value, currency)
        return data

    def get_fields(self) -> dict[str, Any]:
        declared = super().get_fields()
        meta = getattr(self, "Meta", None)
        if meta is None:
            return declared

        optional = getattr(meta, "optional", ())
        return {
            name: declared.get(name)
            or _field_for(meta.model._meta.get_field(name), name in optional)
            for name in meta.fields
        }

    @cached_property
    def _inputs(self) -> dict[str, Any]:
        return {name: field for name, field in self.fields.items() if not field.read_only}

    @cached_property
    def _required(self) -> list[str]:
        return [name for name, field in self._inputs.items() if field.required]

    @cached_property
    def _derived(self) -> list[str]:
        """Fields with `source="*"`, which are handed the whole instance."""
        return [name for name, field in self.fields.items() if field.source == "*"]

    @cached_property
    def _outputs(self) -> tuple[list[str], Callable[[Any], Any], list[tuple[str, Any]]]:
        shown: dict[str, Any] = {
            n: field for n, field in self.fields.items() if not field.write_only
        }
        # The spare name keeps the result a tuple when there is only one field.
        sources = (field.source.replace("*", "__class__") for field in shown.values())
        values_of = attrgetter(*sources, "__class__")
        conversions = [(n, f.show) for n, f in shown.items() if type(f).show is not Value.show]
        return list(shown), values_of, conversions


class Nested(Value):
    def __init__(self, serializer: type[Serializer], **options: Any) -> None:
        super().__init__(**options)
        self.serializer = serializer.shared()

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        return self.serializer.read(data, path, problems)

    def show(self, value: Any, currency: str) -> dict[str, Any]:
        return self.serializer.show(value, currency)

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return resolve(self.serializer)


class Derived(Value):
    """Read-only, and worked out from the whole instance."""

    def __init__(self, shown_as: Value, derive: Callable[[Any], Any], **options: Any) -> None:
        super().__init__(source="*", read_only=True, **options)
        self.shown_as, self.derive = shown_as, derive

    def show(self, value: Any, currency: str) -> Any:
        derived = self.derive(value)
        return None if derived is None else self.shown_as.show(derived, currency)

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return self.shown_as.schema(resolve, is_input=is_input)


class Many(Value):
    """A list of values, or of rows if `item` is a serializer."""

    def __init__(
        self, item: Value | type[Serializer], *, limit: int = 1000, **options: Any
    ) -> None:
        super().__init__(**options)
        self.item = item if isinstance(item, Value) else Nested(item)
        self.limit = limit

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> list[Any]:
        if not isinstance(data, list):
            raise ValidationError(_("Give a list."), "invalid")
        self.check_count(len(data))

        items = []
        for index, given in enumerate(data):
            try:
                items.append(self.item.read(given, (*path, index), problems))
            except ValidationError as error:
                problems += problems_of(error, (*path, index))
                # It keeps its place, so that later problems point at the right items.
                items.append("")
            if len(problems) >= MAX_PROBLEMS:
                raise Invalid(problems)
        return items

    def check_count(self, count: int) -> None:
        if count > self.limit:
            raise ValidationError(_("Give at most %d.") % self.limit, "too_many")

    def show(self, value: Any, currency: str) -> list[Any]:
        items = value.all() if isinstance(value, models.Manager) else value
        return [self.item.show(item, currency) for item in items]

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        schema = {"type": "array", "items": self.item.schema(resolve, is_input=is_input)}
        return {**schema, "maxItems": self.limit} if is_input else schema


_KINDS: list[tuple[type, Callable[..., Value]]] = [
    (models.ForeignKey, fields.Reference),
    (AmountField, fields.Money),
    (NumberField, fields.Number),
    (models.BooleanField, fields.Flag),
    (models.IntegerField, fields.Whole),
    (models.DateTimeField, fields.Moment),
    (models.DateField, fields.Day),
    (models.UUIDField, fields.Id),
    (ListField, lambda **options: Many(fields.Text(), **options)),
    (models.JSONField, fields.Attributes),
]


def _field_for(column: "models.Field[Any, Any]", is_optional: bool) -> Value:
    options: dict[str, Any] = {
        "read_only": not column.editable,
        "required": column.editable and not (is_optional or column.blank or column.has_default()),
        "allow_null": column.null,
        "help_text": column.help_text or None,
    }
    if column.choices:
        values = [value for value, _label in column.flatchoices]
        return fields.Choice([*values, ""] if column.blank else values, **options)
    if isinstance(column, models.CharField | models.TextField):
        return fields.Text(max_length=column.max_length, **options)
    return next(make(**options) for kind, make in _KINDS if isinstance(column, kind))


def _unknown_field(path: FieldPath, name: str) -> Problem:
    message = _("There is no such field. Check its spelling against the API's schema.")
    return Problem((*path, printable(name[:100])), "unknown_field", message)


def _enclosing(path: FieldPath) -> Iterator[FieldPath]:
    return (path[:length] for length in range(1, len(path) + 1))

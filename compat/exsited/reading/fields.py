"""The format's kinds of value. It writes numbers and booleans as strings."""

from collections.abc import Iterable
from datetime import date
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from compat.dates import date_as_written
from compat.numbers import validate_exponents
from foundation.api import fields
from foundation.api.fields import Resolver, Schema, Text, Value
from foundation.api.notes import Upload
from foundation.api.serializers import Many, Serializer
from foundation.errors import FieldPath, Problem
from foundation.records.fields import MAX_ATTRIBUTES
from foundation.records.validation import problems_of, validate_storable


class Body(Serializer):
    """Null and "" count as left out. Fields that are not declared come out under `others`."""

    # Other spellings of a declared field.
    aliases: ClassVar[dict[str, str]] = {}

    def read(
        self, data: Any, path: FieldPath, problems: list[Problem], *, partial: bool = False
    ) -> dict[str, Any]:
        if not isinstance(data, dict):
            return super().read(data, path, problems)

        declared, others = {}, {}
        for spelling, value in data.items():
            name = self.aliases.get(spelling, spelling)
            if name not in self.fields:
                others[name] = value
            elif value is not None and not (isinstance(value, str) and not value.strip()):
                declared[name] = value

        values = super().read(declared, path, problems)
        try:
            validate_storable(others)
            validate_exponents(others)
        except ValidationError as error:
            problems += problems_of(error, path)
        return {**values, "others": others}


class Opaque(Value):
    """Any JSON. It means nothing here, and is kept to be given back."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        validate_storable(data)
        validate_exponents(data)
        return data


class Word(fields.Choice):
    """One of a few words, in any case."""

    def __init__(self, *values: str, **options: Any) -> None:
        super().__init__(values, **options)

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        given = super().read(data, path, problems).lower()
        for word in self.values:
            if word.lower() == given:
                return word
        raise ValidationError(_("Give one of: %s.") % ", ".join(self.values), "invalid_choice")


class Flag(Value):
    shape = {"type": ["string", "boolean"], "examples": ["true", "false"]}

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> bool:
        word = str(data).strip().lower()
        if word not in ("true", "false"):
            raise ValidationError(_("Give true or false."), "invalid")
        return word == "true"


class Day(fields.Day):
    """Answers give a date a time, so one may be sent back. The date is kept as written."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> date:
        return date_as_written(data)


class Name(Text):
    """A name, or the object that an answer gives in its place."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        if isinstance(data, dict):
            data = data.get("name") or data.get("uuid")
        return super().read(data, path, problems)

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        return {"type": ["string", "object"]}


class _AttributeValue(Text):
    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> str:
        if isinstance(data, bool):
            return str(data).lower()
        validate_exponents(data)
        return super().read(data if isinstance(data, list | dict) else str(data), path, problems)


class AttributeSerializer(Body):
    aliases = {"key": "name"}

    name = Text(required=True, help_text="Or `key`.")
    value = _AttributeValue(trim=False)


class Attributes(Many):
    def __init__(self, **options: Any) -> None:
        super().__init__(AttributeSerializer, limit=MAX_ATTRIBUTES, **options)

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Any:
        rows: Iterable[dict[str, str]] = super().read(data, path, problems)
        values: dict[str, str] = {}
        for index, row in enumerate(rows):
            if row.get("name") in values:
                message = _("An earlier attribute has the same name.")
                problems.append(Problem((*path, index, "name"), "duplicate", message))
            elif "name" in row:
                values[row["name"]] = row.get("value", "")
        return values


class FilledUpload(Upload):
    """After a 401, the vendor's client repeats a call without rewinding its files."""

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> UploadedFile:
        upload = super().read(data, path, problems)
        if not upload.size:
            message = _(
                "The file arrived empty, as it does when a client repeats a call after fetching "
                "its token. Send the note again."
            )
            raise ValidationError(message, "empty")
        return upload

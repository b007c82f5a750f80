"""Model fields for small structured values."""

import re
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import models
from django.utils.translation import gettext as _

from foundation.records.plain import plain

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)

MAX_LIST_ITEMS = 50
MAX_ATTRIBUTES = 100
MAX_ATTRIBUTE_NAME = 100
MAX_ATTRIBUTE_VALUE = 2000


class ValueField(models.JSONField[_Set, _Get]):
    """JSON in the database, frozen dataclasses in Python."""

    def load(self, data: Any) -> Any:
        raise NotImplementedError

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        data = super().from_db_value(value, expression, connection)
        return None if data is None else self.load(data)

    def get_prep_value(self, value: Any) -> Any:
        return plain(value)


class ListFormField(forms.CharField):
    """Several short values in one text box."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list | tuple) else value

    def to_python(self, value: Any) -> Any:
        items = re.split(r"[,;\n]", self.prepare_value(value) or "")
        return [item.strip() for item in items if item.strip()]

    def has_changed(self, initial: Any, data: Any) -> bool:
        return list(initial or []) != self.to_python(data)


class ListField(models.JSONField[_Set, _Get]):
    """A short list of strings. The field's validators apply to each item."""

    _pyi_private_set_type: list[str]
    _pyi_private_get_type: list[str]

    def run_validators(self, value: Any) -> None:
        if value is None:
            return
        if not isinstance(value, list) or not all(isinstance(item, str) and item for item in value):
            raise ValidationError(_("Give a list of texts, none of them empty."), code="invalid")
        if len(value) > MAX_LIST_ITEMS:
            raise ValidationError(_("Give at most %d.") % MAX_LIST_ITEMS, code="too_many")

        # Not through Django, which would put its own vaguer message in place of a validator's.
        for item in value:
            for validate in self.validators:
                validate(item)

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        options = {"form_class": ListFormField, "show_hidden_initial": False, **kwargs}
        return models.Field.formfield(self, *args, **options)


def validate_mailbox(address: str) -> None:
    """One bare address that any mail server takes: no name, no quoting, no line break."""
    try:
        validate_email(address)
    except ValidationError:
        is_valid = False
    else:
        is_valid = len(address) <= 254 and not re.search(r'[\s"\\]|=\?', address)

    if not is_valid:
        raise ValidationError(
            _("“%(address)s” is not an email address."),
            code="invalid",
            params={"address": address[:80]},
        )


def validate_attributes(value: Any) -> None:
    if not isinstance(value, dict) or not all(isinstance(text, str) for text in value.values()):
        raise ValidationError(_("Give a text for each attribute's name."), code="not_text")
    if len(value) > MAX_ATTRIBUTES:
        raise ValidationError(_("Give at most %d.") % MAX_ATTRIBUTES, code="too_many")

    for name, text in value.items():
        if not 0 < len(name) <= MAX_ATTRIBUTE_NAME or len(text) > MAX_ATTRIBUTE_VALUE:
            raise ValidationError(
                _("An attribute's name has 1 to %(name)d characters, its value at most %(value)d."),
                code="max_length",
                params={"name": MAX_ATTRIBUTE_NAME, "value": MAX_ATTRIBUTE_VALUE},
            )

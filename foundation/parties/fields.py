from dataclasses import fields
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from foundation.parties.countries import country_choices, validate_country
from foundation.parties.values import Address, Party
from foundation.records.fields import ValueField

_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)

MAX_ADDRESS_LINE = 255


class CountryField(models.CharField[_Set, _Get]):
    default_validators = [validate_country]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 2, **kwargs})

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field:
        return forms.ChoiceField(
            choices=[("", ""), *country_choices()],
            required=not self.blank,
            label=str(self.verbose_name).capitalize(),
        )


def validate_address(address: Address) -> None:
    if address.country:
        validate_country(address.country)
    if any(len(str(getattr(address, field.name))) > MAX_ADDRESS_LINE for field in fields(address)):
        message = _("Each part of an address has at most %d characters.")
        raise ValidationError(message % MAX_ADDRESS_LINE, code="max_length")


class AddressField(ValueField[_Set, _Get]):
    _pyi_private_set_type: Address
    _pyi_private_get_type: Address

    default_validators = [validate_address]

    def load(self, data: Any) -> Address:
        return Address(**data)


class PartyField(ValueField[_Set, _Get]):
    _pyi_private_set_type: Party
    _pyi_private_get_type: Party

    def load(self, data: Any) -> Party:
        address = Address(**data["address"]) if data["address"] else None
        return Party(**{**data, "tax_ids": tuple(data["tax_ids"]), "address": address})

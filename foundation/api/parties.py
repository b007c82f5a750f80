"""Addresses and parties in JSON."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.api.fields import Resolver, Schema, Text
from foundation.api.serializers import CODED_FIELDS, Many, Nested, Serializer
from foundation.errors import FieldPath, Problem
from foundation.parties.values import Address
from foundation.records.validation import validate_storable

ADDRESS_FIELDS = (
    *("code", "name", "line1", "line2", "line3"),
    *("city", "region", "postal_code", "country"),
)
PARTY_FIELDS = (
    *CODED_FIELDS,
    *("legal_name", "country", "tax_id", "other_tax_ids", "peppol_id", "email", "phone"),
    *("addresses", "warnings"),
)


class AddressSerializer(Serializer):
    code = Text()
    name = Text()
    line1 = Text()
    line2 = Text()
    line3 = Text()
    city = Text()
    region = Text()
    postal_code = Text()
    country = Text(help_text="ISO 3166-1 alpha-2.")


class AddressOrCode(Nested):
    """A document's address: written out, or the code of an entry in the party's address book."""

    def __init__(self, **options: Any) -> None:
        super().__init__(AddressSerializer, allow_null=True, **options)

    def read(self, data: Any, path: FieldPath, problems: list[Problem]) -> Address | str:
        if isinstance(data, str):
            validate_storable(data)
            return data
        if not isinstance(data, dict):
            raise ValidationError(_("Give an address, or the code of one."), "invalid")

        address = Address(**super().read(data, path, problems))
        return address if address.lines else address.code

    def schema(self, resolve: Resolver, *, is_input: bool) -> Schema:
        address = resolve(self.serializer)
        return {"oneOf": [address, {"type": "string"}]} if is_input else address


class PartySerializer(Serializer):
    """A party as a document prints it."""

    code = Text()
    name = Text()
    legal_name = Text()
    country = Text()
    tax_ids = Many(Text())
    email = Text()
    phone = Text()
    address = Nested(AddressSerializer, allow_null=True)


class PartyRecordSerializer(Serializer):
    warnings = Many(Text(), read_only=True, help_text="Such as a tax ID whose check digit fails.")

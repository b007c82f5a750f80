"""How a message differs from what the format shows of its order, and whether that is well formed.

Only differences go to the services. So an order that is read and sent back is left alone, with
all that the format cannot express, and so is one whose message is sent twice.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

from compat.concur import names
from compat.concur.serializers import (
    AddressSerializer,
    AllocationSerializer,
    LineItemSerializer,
    Message,
    PurchaseOrderSerializer,
    Values,
)
from foundation.errors import FieldPath, Problem
from foundation.parties.countries import country_names
from foundation.parties.values import Address

CLOSED = "CLOSED"
_STATUSES = (None, "TRANSMITTED", CLOSED)


@dataclass(frozen=True)
class Edit:
    """The header or a line: as it was sent, and as it is shown. A new one shows nothing."""

    sent: Values
    shown: Values

    @cached_property
    def changes(self) -> Values:
        return {name: value for name, value in self.sent.items() if value != self.shown.get(name)}

    def touches(self, *fields: str) -> bool:
        return not self.changes.keys().isdisjoint(fields)

    @cached_property
    def lines(self) -> list["Edit"]:
        """One for each line that was sent."""
        shown = {row.get("ExternalID"): row for row in self.shown.get("LineItem", ())}
        return [Edit(row, shown.get(row.get("ExternalID"), {})) for row in self.sent["LineItem"]]


def address_of(values: Values) -> Address:
    parts: Values = {ours: values.get(name) or "" for name, ours in names.ADDRESS_PARTS.items()}
    parts["region"] = parts["region"] or values.get("State") or ""
    return Address(**parts)


def format_problems(order: Edit) -> Iterator[Problem]:
    """What the format forbids and the services would allow. Paths follow the lines as sent."""
    yield from field_problems(order, PurchaseOrderSerializer, ())
    if order.changes.get("Status") not in _STATUSES:
        yield Problem(("Status",), "not_in_list", _("Give Transmitted or Closed."))

    for name in names.ADDRESSES:
        if not order.shown or address_of(order.sent[name]) != address_of(order.shown[name]):
            yield from _address_problems(order.sent[name], (name,))

    if not order.lines:
        yield Problem(("LineItem",), "required", _("Give at least one line."))

    seen = set()
    for index, line in enumerate(order.lines):
        path = ("LineItem", index)
        yield from _line_problems(line, path)
        if line.sent["ExternalID"] in seen:
            yield Problem((*path, "ExternalID"), "duplicate", _("An earlier line has the same."))
        seen.add(line.sent["ExternalID"])


def field_problems(edit: Edit, shape: type[Message], path: FieldPath) -> Iterator[Problem]:
    fields = shape.shared().fields
    for name, value in (edit.changes if edit.shown else edit.sent).items():
        most = getattr(fields[name], "max_length", None)
        if value is None and fields[name].required:
            yield _required((*path, name))
        elif value and most and len(value) > most:
            yield Problem((*path, name), "max_length", _("Use at most %d characters.") % most)


def _address_problems(values: Values, path: FieldPath) -> Iterator[Problem]:
    yield from field_problems(Edit(values, {}), AddressSerializer, path)

    address = address_of(values)
    if not address.region:
        yield _required((*path, "StateProvince"))
    if address.country not in country_names():
        message = _("Give a two-letter country code such as US or DE.")
        yield Problem((*path, "CountryCode"), "unknown_country", message)


def _line_problems(line: Edit, path: FieldPath) -> Iterator[Problem]:
    yield from field_problems(line, LineItemSerializer, path)

    is_coded_once = bool(line.sent.get("ExpenseType")) != bool(line.sent.get("AccountCode"))
    if not is_coded_once and (not line.shown or line.touches("ExpenseType", "AccountCode")):
        message = _("Give ExpenseType or AccountCode, and not both.")
        yield Problem((*path, "ExpenseType"), "one_coding", message)

    if (line.sent.get("Tax") or 0) * (line.sent["UnitPrice"] or 0) < 0:
        yield Problem((*path, "Tax"), "wrong_sign", _("Give it the same sign as UnitPrice."))

    for index, row in enumerate(line.changes.get("Allocation", ())):
        place = (*path, "Allocation", index)
        yield from field_problems(Edit(row, {}), AllocationSerializer, place)
        if row["Amount"] == 0:
            yield Problem((*place, "Amount"), "zero", _("Give an amount other than zero."))


def _required(path: FieldPath) -> Problem:
    return Problem(path, "required", _("This field is required."))

"""What a Peppol order needs besides the order's own fields, and which of it is missing."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _
from stdnum import ean
from stdnum.au import abn
from stdnum.be import vat as enterprise_number
from stdnum.no import orgnr as norwegian_number
from stdnum.se import orgnr as swedish_number

from foundation.errors import FieldPath, Problem
from foundation.money.pricing import TaxAmount, tax_of
from foundation.parties.models import PartyRecord
from foundation.parties.values import Address, Party
from organization.models import TaxCategory, TaxCode
from procurement.models import OrderLine, PurchaseOrder
from procurement.ubl.amounts import cents
from procurement.ubl.units import unit_codes

# The schemes whose check digits Peppol's own rules test, with the lengths that they allow.
_CHECKED_SCHEMES: dict[str, tuple[tuple[int, ...], Callable[[str], bool]]] = {
    "0007": ((10,), swedish_number.is_valid),
    "0088": ((8, 12, 13, 14), ean.is_valid),
    "0151": ((11,), abn.is_valid),
    "0192": ((9,), norwegian_number.is_valid),
    "0208": ((10,), enterprise_number.is_valid),
}
_WITH_A_RATE = (TaxCategory.STANDARD, TaxCategory.CANARY_ISLANDS, TaxCategory.CEUTA_AND_MELILLA)
_READABLE = re.compile(r"[^\s\x00-\x1f\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Category:
    code: str
    rate: Decimal


@dataclass(frozen=True, slots=True)
class Participant:
    party: Party
    scheme: str
    endpoint: str


@dataclass(frozen=True, slots=True)
class Item:
    line: OrderLine
    name: str
    unit_code: str
    category: Category | None


@dataclass(frozen=True, slots=True)
class Adjustment:
    """Shipping, or a rebate: Peppol has no negative price."""

    reason_code: str
    reason: str
    amount: Decimal
    category: Category | None


class Content:
    """Fit to be written only if there are no `problems`.

    Peppol IDs, unit codes and tax categories are today's, so that an admin can supply them for an
    order that is already issued.
    """

    def __init__(self, order: PurchaseOrder) -> None:
        self.order = order
        self._problems: dict[str, Problem] = {}

        self.buyer = self._participant(order.issuer, order.company, "company")
        self.seller = self._seller()
        if order.ship_to and not order.ship_to.country:
            self._lacks(("ship_to",), "no_country", _("Give the ship-to address a country."))

        self.items = self._items()
        self.adjustments = self._adjustments()
        self._check_amounts()

    @property
    def problems(self) -> list[Problem]:
        return list(self._problems.values())

    def _lacks(self, path: FieldPath, code: str, message: str) -> None:
        """A unit or a tax code is named once, however many lines use it."""
        self._problems.setdefault(message, Problem(path, code, message))

    def _seller(self) -> Participant | None:
        vendor, party = self.order.vendor, self.order.supplier
        if vendor is None or party is None:
            self._lacks(("vendor",), "required", _("Choose a vendor."))
            return None

        address = party.address or vendor.default_address() or Address()
        country = address.country or party.country or vendor.country
        if not country:
            message = _("Give the vendor %s an address, or at least a country.") % vendor
            self._lacks(("vendor", "country"), "no_country", message)

        party = replace(party, address=replace(address, country=country))
        return self._participant(party, vendor, "vendor")

    def _participant(self, party: Party, record: PartyRecord, field: str) -> Participant:
        scheme, _colon, endpoint = record.peppol_id.partition(":")
        words = {"kind": record._meta.verbose_name, "name": record, "id": record.peppol_id}

        if not record.peppol_id:
            message = _("Give the %(kind)s %(name)s a Peppol ID.")
            self._lacks((field, "peppol_id"), "no_peppol_id", message % words)
        elif not _is_valid_endpoint(scheme, endpoint):
            message = _(
                "Peppol would refuse %(id)s, the ID of the %(kind)s %(name)s. Look for a typing "
                "slip in its scheme of four digits or in its number."
            )
            self._lacks((field, "peppol_id"), "invalid_peppol_id", message % words)
        return Participant(party, scheme, endpoint)

    def _items(self) -> list[Item]:
        units = unit_codes({line.unit for line in self.order.line_list})
        items = []
        for index, line in enumerate(self.order.line_list):
            name, path = _name_of(line), ("lines", index)
            if line.unit_price < 0 or not (name or line.quantity or line.net):
                continue

            if not name:
                self._lacks((*path, "description"), "required", _("%s needs a description.") % line)
            if units[line.unit] is None:
                message = _("Give the unit “%s” a UN/ECE code in the admin, adding it if need be.")
                self._lacks((*path, "unit"), "no_unit_code", message % line.unit)

            category = self._category(line.tax_code, line.taxes, (*path, "tax_code"))
            items.append(Item(line, name, units[line.unit] or "", category))

        if not items:
            self._lacks(("lines",), "required", _("Add a line with a description and a quantity."))
        return items

    def _adjustments(self) -> list[Adjustment]:
        order, adjustments = self.order, []
        for index, line in enumerate(order.line_list):
            if line.unit_price < 0 and line.net:
                category = self._category(line.tax_code, line.taxes, ("lines", index, "tax_code"))
                reason = _name_of(line) or _("Rebate")
                adjustments.append(Adjustment("", reason, line.net, category))

        if order.shipping:
            path = ("shipping_tax_code",)
            category = self._category(order.shipping_tax_code, order.shipping_taxes, path)
            code = "FC" if order.shipping > 0 else ""
            adjustments.append(Adjustment(code, _("Shipping"), order.shipping, category))
        return adjustments

    def _category(
        self, tax_code: TaxCode | None, taxes: Sequence[TaxAmount], path: FieldPath
    ) -> Category | None:
        """A rate of 0 has no default: exempt, zero rated and reverse charge differ in law."""
        tax = tax_of(taxes)
        if tax_code is None or tax is None:
            return None

        code = tax_code.category or TaxCategory.STANDARD.value
        if not tax.rate and code == TaxCategory.STANDARD:
            message = _("The tax code %s has a rate of 0. Choose its category in the admin.")
            self._lacks(path, "no_tax_category", message % tax_code.code)
        elif tax.rate and code not in _WITH_A_RATE:
            message = _("The tax code %s has a rate, but a category without tax. Change that.")
            self._lacks(path, "wrong_tax_category", message % tax_code.code)
        return Category(code, tax.rate)

    def _check_amounts(self) -> None:
        order = self.order
        if order.total < 0 or sum(item.line.net for item in self.items) < 0:
            message = _("A Peppol order cannot have a total below zero. Lower its rebates.")
            self._lacks(("total",), "negative_total", message)

        amounts = [order.tax, order.shipping, *(line.net for line in order.line_list)]
        if any(amount != cents(amount) for amount in amounts):
            message = _("Peppol allows two decimals in an amount, and this order needs more.")
            self._lacks(("currency",), "too_many_decimals", message)


def _name_of(line: OrderLine) -> str:
    candidates = [*line.description.splitlines(), line.item_code, line.part_number, line.note]
    return next((each.strip() for each in candidates if _READABLE.search(each)), "")


def _is_valid_endpoint(scheme: str, endpoint: str) -> bool:
    if scheme not in _CHECKED_SCHEMES:
        return len(scheme) == 4 and scheme.isdigit() and bool(_READABLE.search(endpoint))

    lengths, is_valid = _CHECKED_SCHEMES[scheme]
    is_digits = endpoint.isascii() and endpoint.isdigit()
    return is_digits and len(endpoint) in lengths and is_valid(endpoint)

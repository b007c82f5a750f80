"""Knowing a business by its IDs, however they are written."""

import re
from collections.abc import Iterable, Sequence

from foundation.parties.identifiers import compact
from foundation.parties.models import PartyRecord
from invoices.queries.duplicates import number_key
from invoices.reading.documents import Party
from organization.models import Company
from vendors.models import Vendor

# Peppol's schemes whose value is a tax number: the national VAT numbers, and a few registers'.
_TAX_SCHEMES = re.compile(r"99(06|10|14|2\d|3\d|4\d|5[0-3]|57|59)|0(151|184|192|208|211|213)")
_TAX_ID = re.compile(r"(CHE|[A-Z]{2}(?=.*\d))?(.*?)(?:MVA|MWST|TVA|IVA)?", re.DOTALL)
_SHORTEST_ID = 4
_LEGAL_FORMS = frozenset(
    {
        *("ab", "ag", "aps", "as", "bv", "co", "corp", "gmbh", "inc", "kg", "limited", "llc"),
        *("llp", "ltd", "nv", "oy", "plc", "sa", "sarl", "sas", "sl", "spa", "srl"),
    }
)


class Identity:
    """Peppol IDs are written scheme:value. Anything else is a tax ID."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.addresses: set[tuple[str, str]] = set()
        # With and without their country's prefix.
        self.whole: set[str] = set()
        self.bare: set[str] = set()

        for text in filter(None, ids):
            scheme, colon, value = compact(text[:200]).partition(":")
            if colon:
                self.addresses.add((scheme, value))
            if not colon or _TAX_SCHEMES.fullmatch(scheme):
                self._add_tax_id(value if colon else scheme)

    @classmethod
    def of(cls, party: PartyRecord) -> "Identity":
        return cls([*party.tax_ids, party.peppol_id])

    def matches(self, other: "Identity") -> bool:
        """One side may leave the country out. Two different countries do not match."""
        return bool(
            self.addresses & other.addresses
            or self.whole & (other.whole | other.bare)
            or self.bare & other.whole
        )

    def contradicts(self, other: "Identity") -> bool:
        """Both have an ID of one kind, and none agrees."""
        schemes = {each[0] for each in self.addresses} & {each[0] for each in other.addresses}
        return bool(schemes or (self.whole and other.whole)) and not self.matches(other)

    def _add_tax_id(self, text: str) -> None:
        found = _TAX_ID.fullmatch(text)
        if found and len(found[2]) >= _SHORTEST_ID:
            self.whole.add((found[1] or "") + found[2])
            self.bare.add(found[2])


def vendors_with_ids(ids: Sequence[str]) -> list[Vendor]:
    """IDs are stored as people typed them, so they are compared here and not by the database."""
    stated = Identity(ids)
    rows = Vendor.objects.values_list("pk", "tax_id", "peppol_id", "other_tax_ids").order_by()
    found = [
        pk
        for pk, tax_id, peppol_id, others in (rows.iterator() if ids else ())
        if stated.matches(Identity([tax_id, peppol_id, *others]))
    ]
    return list(dict.fromkeys(each.current for each in Vendor.objects.filter(pk__in=found)))


def vendor_with_ids(ids: Sequence[str]) -> Vendor | None:
    """None if several share them, as a group's branches do. An archived one gives way."""
    found = vendors_with_ids(ids)
    found = [vendor for vendor in found if vendor.is_active] or found
    return found[0] if len(found) == 1 else None


def could_be(vendor: Vendor, seller: Party, *, by_name: bool = True) -> bool:
    """Whether the vendor of the order that a document names is the one who issued it.

    Anyone can quote an order number, so the IDs have to agree, or failing any, the names.
    """
    ours, stated = Identity.of(vendor), Identity(seller.ids)
    if ours.matches(stated):
        return True
    return not ours.contradicts(stated) and (not by_name or _has_name_of(vendor, seller))


def companies_addressed(
    buyer: Party, companies: Sequence[Company], *, by_name: bool
) -> list[Company]:
    if by_name:
        return [company for company in companies if _has_name_of(company, buyer)]
    stated = Identity(buyer.ids)
    return [company for company in companies if stated.matches(Identity.of(company))]


def _has_name_of(record: PartyRecord, party: Party) -> bool:
    """Without case or punctuation, and with or without a short legal form such as GmbH."""
    ours = _spellings(record.name, record.legal_name)
    return bool(ours & _spellings(party.name, party.trading_name))


def _spellings(*names: str) -> set[str]:
    spellings = set()
    for name in filter(None, names):
        spellings.add(number_key(name))
        stem, _space, last_word = name.rpartition(" ")
        if stem and number_key(last_word) in _LEGAL_FORMS:
            spellings.add(number_key(stem))
    return spellings

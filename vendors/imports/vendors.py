"""A list of vendors, each with one address and one contact at most."""

import re
from collections.abc import Iterator
from copy import copy
from functools import cache
from uuid import uuid4

from babel import Locale
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foundation.errors import Invalid, Problem
from foundation.parties.countries import country_names
from foundation.parties.models import PAYMENT_FIELDS
from foundation.parties.terms import DaysFrom, read_terms
from foundation.records.queries import CodeIndex
from foundation.records.references import refer
from foundation.records.validation import field_problems
from foundation.tabular.fields import Layout
from foundation.tabular.findings import quoted
from foundation.tabular.headers import header_key
from foundation.tabular.tables import Row
from imports.currencies import currency_of
from imports.records import RecordImporter, fill
from imports.staging import hold_parts
from organization.models import TaxCode
from organization.queries import companies_of
from organization.roles import Permission
from vendors.imports.directory import Directory, Listing
from vendors.imports.fields import VENDOR_FIELDS
from vendors.imports.twins import TwinWatch
from vendors.models import Contact, Vendor, VendorAddress

_AS_WRITTEN = (
    *("name", "legal_name", "email", "phone", "tax_id", "peppol_id"),
    *("account_number", "is_active"),
)
_ADDRESS = ("line1", "line2", "city", "region", "postal_code")


class VendorImporter(RecordImporter):
    layout = Layout(VENDOR_FIELDS, required=[["name", "code"]])
    permission = Permission.CHANGE_VENDORS
    counted_as = "vendors"
    advice = gettext_lazy(
        "A row for each vendor, with its name and any of: code, email, tax ID, currency, payment "
        "terms, address and contact. A vendor that is already there takes the row's values."
    )

    @property
    def destination(self) -> tuple[str, str]:
        return _("Vendors"), reverse("vendors:list")

    def begin(self) -> None:
        self.directory = Directory()
        self.twins = TwinWatch(self.run)
        countries = set(companies_of(self.actor).values_list("country", flat=True))
        self.home_country = countries.pop() if len(countries) == 1 else ""

    def prepare_batch(self, rows: list[Row]) -> None:
        named = [(row, listing) for row in rows if (listing := self._identify(row))]
        vendors = Vendor.objects.select_related("tax_code").prefetch_related(
            *Vendor.owned_relations
        )
        stored = vendors.in_bulk([listing.id for _row, listing in named if listing.is_stored])
        tax_codes = CodeIndex(TaxCode.objects.all(), (row.values.get("tax_code") for row in rows))

        staged = []
        for row, listing in named:
            vendor = stored.get(listing.id) or Vendor(id=listing.id, code=listing.code)
            hold_parts(vendor)
            before = {} if vendor._state.adding else vendor.snapshot()
            staged.append((row, vendor, vendor.likeness_keys))

            problems = [*self._fill(vendor, row), *self._fill_address(vendor, row)]
            problems += self._fill_contact(vendor, row)
            problems += self._fill_terms(vendor, row)
            if "tax_code" in row.values:
                problems += refer(vendor, "tax_code", row.values["tax_code"], tax_codes)
            self.take(row, vendor, before, [*problems, *vendor.tax_id_problems()])
        self.twins.check(staged)

    def columns_of(self, problem: Problem) -> str:
        return ("contact_" if problem.path[0] == "contact" else "") + str(problem.path[-1])

    def _identify(self, row: Row) -> Listing | None:
        """The vendor that the row adds or changes: by its code, or by its name if it has none."""
        code, name = row.values.get("code", ""), row.values.get("name", "")
        try:
            listing = self.directory.with_code(code) if code else self.directory.with_name(name)
        except Invalid as refusal:
            self.run.refuse(row, "name", "ambiguous", refusal.problems[0].message)
            return None

        if listing and self.directory.is_merged(code, name):
            # An old list must not rename or archive the vendor that was kept.
            message = _("%(old)s was merged into %(kept)s, so its row was left out.")
            self.run.remark(row, message % {"old": quoted(code or name), "kept": listing.code})
            return None

        if listing is None:
            code = code or self.directory.free_code(name)
            listing = Listing(uuid4(), code, name, is_stored=False)
            self.directory.add(listing)
        return listing if self.is_first(row, listing.id, "code name") else None

    def _fill(self, vendor: Vendor, row: Row) -> Iterator[Problem]:
        values = row.values
        # A name that only served to find the vendor may be its legal name, or spelled otherwise.
        is_found_by_name = "code" not in values and not vendor._state.adding
        fill(vendor, values, _AS_WRITTEN[1:] if is_found_by_name else _AS_WRITTEN)

        for name in ("order_emails", "cc_emails"):
            if name in values:
                setattr(vendor, name, _addresses_in(values[name]))
        if len(emails := _addresses_in(values.get("email", ""))) > 1 and "@" in emails[0]:
            vendor.email = emails[0]
            vendor.order_emails = vendor.order_emails if "order_emails" in values else emails

        if "currency" in values:
            vendor.currency = currency_of(self.run, [row], chosen="", usual=vendor.currency)

        if "country" in values:
            if country := _countries().get(header_key(values["country"])):
                vendor.country = country
            else:
                message = _("%s is not a country. Use its name, or a code such as US or DE.")
                yield Problem(("country",), "unknown_country", message % quoted(values["country"]))

    def _fill_terms(self, vendor: Vendor, row: Row) -> Iterator[Problem]:
        """The words first, so that the row's own figures win over them."""
        values, earlier = row.values, copy(vendor)
        if "payment_terms" in values:
            vendor.payment_terms = values["payment_terms"]
            vendor.fill_figures(earlier)

        if (days := values.get("payment_days")) is not None:
            vendor.payment_days = int(days)
            if days < 0 or days != int(days):
                yield Problem(("payment_days",), "invalid", _("Enter a whole number of days."))
        if text := values.get("payment_days_from"):
            if days_from := _days_from(text):
                vendor.payment_days_from = days_from
            else:
                message = _("Write one of: %s.") % ", ".join(DaysFrom.values)
                yield Problem(("payment_days_from",), "invalid_choice", message)

        if not values.keys().isdisjoint(PAYMENT_FIELDS):
            vendor.fill_figures()
            for remark in vendor.terms_remarks:
                self.run.remark(row, remark)

    def _fill_address(self, vendor: Vendor, row: Row) -> list[Problem]:
        """The first address, which is the one that orders use."""
        if row.values.keys().isdisjoint(_ADDRESS):
            return []

        addresses = list(vendor.addresses.all())
        addresses = addresses or [VendorAddress(vendor=vendor, code="MAIN", position=1)]
        address = addresses[0]
        if not (row.values.get("line1") or address.line1) or not (
            row.values.get("city") or address.city
        ):
            self.run.remark(row, _("An address without a street or a city was left out."))
            return []

        fill(address, row.values, _ADDRESS)
        if "country" in row.values or not address.country:
            address.country = vendor.country or self.home_country
            if not vendor.country and address.country:
                message = _("An address without a country was taken to be in %s.")
                self.run.remark(row, message % country_names()[address.country])

        hold_parts(vendor, addresses=addresses)
        return field_problems(address)

    def _fill_contact(self, vendor: Vendor, row: Row) -> list[Problem]:
        values = {
            name.removeprefix("contact_"): value
            for name, value in row.values.items()
            if name.startswith("contact_")
        }
        if not values:
            return []

        name = values.get("name") or values.get("email") or vendor.name
        contacts = list(vendor.contacts.all())
        contact = next((each for each in contacts if each.name.casefold() == name.casefold()), None)
        if contact is None:
            contact = Contact(vendor=vendor, name=name, position=len(contacts) + 1)
            hold_parts(vendor, contacts=[*contacts, contact])

        fill(contact, values, ("email", "phone"))
        return field_problems(contact, ("contact",))


def _days_from(text: str) -> str | None:
    for choice in DaysFrom:
        if header_key(text) in (header_key(choice.value), header_key(str(choice.label))):
            return choice.value

    terms = read_terms(text)
    return terms.days_from if terms and terms.days == 0 else None


def _addresses_in(text: str) -> list[str]:
    return re.findall(r"[^,;\s]+", text)


@cache
def _countries() -> dict[str, str]:
    names = {"usa": "US", "unitedstatesofamerica": "US", "uk": "GB", "greatbritain": "GB"}
    names |= {"england": "GB", "scotland": "GB", "wales": "GB", "uae": "AE", "turkey": "TR"}
    names |= {"czechrepublic": "CZ", "thenetherlands": "NL", "hongkong": "HK"}
    names |= {header_key(code): code for code in country_names()}
    for language in ("en", "de", "fr", "es", "it", "nl", "pt"):
        territories = Locale(language).territories
        for code in country_names():
            names.setdefault(header_key(territories.get(code, code)), code)
    return names

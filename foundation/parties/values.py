"""Copies of an address or a party, as a document keeps them."""

from dataclasses import dataclass

from foundation.parties.countries import country_names

_POSTAL_CODE_LAST = {"AU", "CA", "GB", "IE", "IN", "JP", "NZ", "SG", "US", "ZA"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Address:
    code: str = ""
    name: str = ""
    line1: str = ""
    line2: str = ""
    line3: str = ""
    city: str = ""
    region: str = ""
    postal_code: str = ""
    country: str = ""
    # True if this is the address book's entry `code`, which a draft follows when it is corrected.
    from_book: bool = False

    @property
    def lines(self) -> list[str]:
        """The address as it goes on an envelope."""
        if self.country in _POSTAL_CODE_LAST:
            town = [f"{self.city}," if self.region else self.city, self.region, self.postal_code]
        else:
            town = [self.postal_code, f"{self.city}," if self.region else self.city, self.region]

        town_line = " ".join(filter(None, town)).strip(", ")
        country = country_names().get(self.country, self.country)
        return list(
            filter(None, [self.name, self.line1, self.line2, self.line3, town_line, country])
        )

    def __str__(self) -> str:
        return ", ".join(self.lines)


@dataclass(frozen=True, slots=True, kw_only=True)
class Party:
    code: str
    name: str
    legal_name: str
    country: str
    tax_ids: tuple[str, ...]
    email: str
    phone: str
    address: Address | None = None
    # The logo's name in file storage. Logo files are never overwritten or removed.
    logo: str = ""

"""Finding vendors as a spreadsheet names them: by code, by name or by legal name."""

import re
import unicodedata
from dataclasses import dataclass
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import Invalid
from foundation.tabular.findings import listed, quoted
from vendors.models import Vendor

_CODE_LENGTH = 24


@dataclass(frozen=True, slots=True)
class Listing:
    """Enough to tell vendors apart, and small enough to hold all of them."""

    id: UUID
    code: str
    name: str
    currency: str = ""
    is_active: bool = True
    is_stored: bool = True


class Directory:
    def __init__(self) -> None:
        self._by_code: dict[str, Listing] = {}
        self._by_name: dict[str, list[Listing]] = {}
        # Those that were merged, by their own codes and names, as the vendor that they became.
        self._by_old_code: dict[str, Listing] = {}
        self._by_old_name: dict[str, list[Listing]] = {}
        self._next_suffix: dict[str, int] = {}

        columns = ("id", "code", "name", "currency", "is_active", "legal_name")
        rows = Vendor.objects.values_list(*columns, "merged_into__code")
        merged = []
        for *values, legal_name, kept_code in rows.iterator():
            if kept_code:
                merged.append((Listing(*values), legal_name, kept_code))
            else:
                self.add(Listing(*values), legal_name)

        for old, legal_name, kept_code in merged:
            kept = self._by_old_code[old.code.upper()] = self._by_code[kept_code.upper()]
            for name in {name_key(old.name), name_key(legal_name)} - {""}:
                if kept not in self._by_old_name.setdefault(name, []):
                    self._by_old_name[name].append(kept)

    def add(self, listing: Listing, legal_name: str = "") -> None:
        self._by_code[listing.code.upper()] = listing
        for name in {name_key(listing.name), name_key(legal_name)} - {""}:
            self._by_name.setdefault(name, []).append(listing)

    def with_code(self, code: str) -> Listing | None:
        return self._by_code.get(code.upper()) or self._by_old_code.get(code.upper())

    def is_merged(self, code: str, name: str) -> bool:
        """Whether the code, or without one the name, is only that of a merged vendor."""
        if code:
            return code.upper() in self._by_old_code
        return name_key(name) in self._by_old_name and name_key(name) not in self._by_name

    def with_name(self, name: str) -> Listing | None:
        """Raises `Invalid` if several have it. An archived vendor gives way to an active one."""
        namesakes = self._by_name.get(name_key(name)) or self._by_old_name.get(name_key(name), [])
        namesakes = [each for each in namesakes if each.is_active] or namesakes
        if len(namesakes) > 1:
            message = _("Several vendors are called %(name)s. Use one of their codes: %(codes)s.")
            words = {"name": quoted(name), "codes": listed([each.code for each in namesakes])}
            raise Invalid.field("vendor", "ambiguous", message % words)
        return namesakes[0] if namesakes else None

    def find(self, code_or_name: str) -> Listing | None:
        return self.with_code(code_or_name) or self.with_name(code_or_name)

    def free_code(self, name: str) -> str:
        """As MULLER-GMBH for Müller GmbH."""
        letters = unicodedata.normalize("NFKD", name.upper())
        words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
        stem = unicodedata.normalize("NFC", "-".join(words))[:_CODE_LENGTH].strip("-") or "VENDOR"

        code = stem
        while self.with_code(code):
            self._next_suffix[stem] = self._next_suffix.get(stem, 1) + 1
            code = f"{stem}-{self._next_suffix[stem]}"
        return code


def name_key(name: str) -> str:
    """The same for "Acme, Inc." and "ACME INC"."""
    return " ".join(name.casefold().replace(".", "").replace(",", " ").split())

"""What stays the same of a business's name and IDs, however they are written."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

KEY_LENGTH = 255

_LEGAL_FORMS = (
    "co company corp corporation inc incorporated limited llc llp lp ltd plc private pte pty pvt",
    "ag ek eg gbr gmbh haftungsbeschrankt kg kgaa mbh ohg se ug",
    "cie eurl sa sarl sas sasu snc sl slu spa srl srls lda ltda bv bvba nv vof",
    "ab aps as asa oy oyj kft sro",
)
_ENDINGS = frozenset(word for region in _LEGAL_FORMS for word in region.split())
_JOINERS = frozenset({"the", "and", "und", "et"})
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "a", "œ": "o", "ł": "l", "đ": "d", "ı": "i"})

_TAX_ID = re.compile(r"(CHE|[A-Z]{2}(?=.*\d))?(.*?)(?:MVA|MWST|TVA|IVA)?")
_SHORTEST_ID = 4


class KeyKind(models.TextChoices):
    TAX_ID = "tax_id", _("the same tax ID")
    NAME = "name", _("a similar name")


class Key(NamedTuple):
    kind: str
    value: str
    # The prefix of a tax ID, if it was written with one.
    country: str = ""

    def matches(self, other: "Key") -> bool:
        """One side may leave the country out. Two different countries do not match."""
        is_elsewhere = self.country and other.country and self.country != other.country
        return (self.kind, self.value) == (other.kind, other.value) and not is_elsewhere


def keys_of(names: Iterable[str], ids: Iterable[str]) -> set[Key]:
    """`ids` are tax IDs, and Peppol IDs as scheme:value."""
    return set(filter(None, [*map(_name_key, names), *map(_id_key, ids)]))


def _name_key(name: str) -> Key | None:
    """The same for "Müller & Söhne GmbH", "Mueller und Soehne" and "MULLER SOHNE K.G."."""
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_PLAIN_LETTERS)
    plain = re.sub(r"[\u0300-\u036f'’/]", "", letters)
    # A period ends a word, except within initials.
    plain = re.sub(r"(?<=\b\w)\. ?(?=\w\b)", "", plain)
    spaced = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in plain)

    words = [word for word in spaced.split() if word not in _JOINERS]
    while len(words) > 1 and words[-1] in _ENDINGS:
        words.pop()

    value = "".join(re.sub(r"(?<=[aou])e+|(?<=a)a", "", word) for word in words)
    return Key(KeyKind.NAME.value, value[:KEY_LENGTH]) if value else None


def _id_key(text: str) -> Key | None:
    found = _TAX_ID.fullmatch("".join(filter(str.isalnum, text.rpartition(":")[2].upper())))
    # Such as 000000000, which people type where they have none.
    if found is None or len(found[2]) < _SHORTEST_ID or len(set(found[2])) == 1:
        return None

    country = (found[1] or "")[:2]
    return Key(KeyKind.TAX_ID.value, found[2][:KEY_LENGTH], "GR" if country == "EL" else country)

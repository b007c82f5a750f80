"""Bank account numbers. Unlike a tax ID's, a failed checksum is refused: money would go astray."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _
from stdnum import bic, iban
from stdnum.us import rtn

from foundation.errors import Problem

_IBAN_SHAPE = re.compile(r"[A-Z]{2}\d{2}[A-Z\d]{11,30}", re.ASCII)
_NUMBER_SHAPE = re.compile(r"(?=.*\d)[A-Z\d]{4,34}", re.ASCII)
_BANK_CODE_SHAPES = {
    "AU": re.compile(r"\d{6}", re.ASCII),
    "CA": re.compile(r"\d{8,9}", re.ASCII),
    "GB": re.compile(r"\d{6}", re.ASCII),
    "IN": re.compile(r"[A-Z]{4}0[A-Z\d]{6}", re.ASCII),
}


def compact_account(text: str) -> str:
    return re.sub(r"[\s./-]", "", text).upper()


def is_iban(number: str) -> bool:
    return bool(_IBAN_SHAPE.fullmatch(number))


def account_identity(number: str, bank_code: str) -> tuple[str, str]:
    """An IBAN is the same account with or without its BIC. Both arguments are compact."""
    return number, "" if is_iban(number) else bank_code


def spaced_account(number: str) -> str:
    return iban.format(number) if is_iban(number) else number


def account_problems(number: str, bank_code: str, country: str) -> Iterator[Problem]:
    """`number` and `bank_code` are compact."""
    if is_iban(number):
        if not iban.is_valid(number, check_country=False):
            message = _("This IBAN fails its check. Look for a typing slip.")
            yield Problem(("number",), "invalid_iban", message)
        if bank_code and not bic.is_valid(bank_code):
            yield Problem(("bank_code",), "invalid_bic", _("A BIC has 8 or 11 characters."))
        return

    if not _NUMBER_SHAPE.fullmatch(number):
        message = _("Give an IBAN, or an account number of 4 to 34 letters and digits.")
        yield Problem(("number",), "invalid", message)
    if not bank_code:
        message = _("An account that has no IBAN needs its bank's code.")
        yield Problem(("bank_code",), "required", message)
    elif not _is_bank_code(bank_code, country):
        message = _("This is neither a BIC nor a bank code of the account's country.")
        yield Problem(("bank_code",), "invalid", message)


def _is_bank_code(code: str, country: str) -> bool:
    if bic.is_valid(code):
        return True
    if country == "US":
        return bool(rtn.is_valid(code))
    return bool(_BANK_CODE_SHAPES.get(country, _NUMBER_SHAPE).fullmatch(code))

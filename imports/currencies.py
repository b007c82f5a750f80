"""Which currency a file means."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foundation.errors import Invalid
from foundation.money.currencies import MINOR_DIGITS, validate_currency
from foundation.tabular.findings import quoted
from foundation.tabular.numbers import currencies_of
from foundation.tabular.tables import Row
from imports.importers import Run


def checked_currency(option: str) -> str:
    code = option.strip().upper()
    try:
        if code:
            validate_currency(code)
    except ValidationError as error:
        raise Invalid.field("currency", "unknown_currency", error.messages[0]) from None
    return code


def currency_of(run: Run, rows: Sequence[Row], *, chosen: str, usual: str) -> str:
    """That of the currency column, or the `chosen` one, or the signs', or else the `usual` one."""
    signs = [(row, name, sign) for row in rows for name, sign in row.signs.items()]
    stated = [(row, "currency", row.values["currency"]) for row in rows if "currency" in row.values]

    currency = chosen
    if stated:
        currency = _meant_by(stated[0][2], chosen or usual)
    elif signs and not chosen:
        currency = _meant_by(signs[0][2], usual)
        if currency and currency != usual:
            message = _("The currency was taken to be %(code)s, from the sign %(sign)s.")
            words = {"code": currency, "sign": quoted(signs[0][2])}
            run.remark(signs[0][0], message % words, "currency")

    for row, name, sign in [*stated, *signs]:
        meanings = _meanings(sign)
        words = {"sign": quoted(sign), "code": currency or usual}
        if not meanings:
            message = _("%(sign)s is not an ISO 4217 currency code such as USD or EUR.")
            run.refuse(row, name, "unknown_currency", message % words)
        elif not currency and len(meanings) > 1:
            message = _("%(sign)s is the sign of several currencies. Choose the currency.")
            run.refuse(row, name, "ambiguous", message % words, "currency")
        elif currency and currency not in meanings:
            message = _("This is in %(sign)s, but the currency here is %(code)s.")
            run.refuse(row, name, "other_currency", message % words)
    return currency or usual


def _meanings(text: str) -> list[str]:
    return [text.upper()] if text.upper() in MINOR_DIGITS else currencies_of(text)


def _meant_by(text: str, preferred: str) -> str:
    meanings = _meanings(text)
    if preferred in meanings:
        return preferred
    return meanings[0] if len(meanings) == 1 else ""

"""Numbers as people and their spreadsheets write them."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from foundation.money.currencies import MINOR_DIGITS

DECIMAL_MARKS = ("point", "comma")

_DOLLARS = "USD CAD AUD NZD SGD HKD MXN TWD ARS CLP COP UYU DOP JMD TTD BBD BSD BZD FJD NAD XCD BRL"
# The currencies that a sign can stand for.
_SIGNS = {
    **{"US$": "USD", "CA$": "CAD", "C$": "CAD NIO", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD"},
    **{"HK$": "HKD", "S$": "SGD", "MX$": "MXN", "R$": "BRL", "$": _DOLLARS, "€": "EUR"},
    **{"£": "GBP", "E£": "EGP", "¥": "JPY CNY", "円": "JPY", "元": "CNY TWD", "₹": "INR"},
    **{"Rs.": "INR PKR LKR NPR MUR", "Rs": "INR PKR LKR NPR MUR", "₩": "KRW", "₽": "RUB"},
    **{"₺": "TRY", "₪": "ILS", "₦": "NGN", "₱": "PHP", "₫": "VND", "฿": "THB", "₴": "UAH"},
    **{"zł": "PLN", "Kč": "CZK", "Ft": "HUF", "kr.": "DKK SEK NOK ISK", "kr": "SEK NOK DKK ISK"},
    **{"Fr.": "CHF", "RM": "MYR", "Rp": "IDR"},
}
_ANY_SIGN = "|".join(map(re.escape, sorted([*_SIGNS, *MINOR_DIGITS], key=len, reverse=True)))
_SIGN = re.compile(rf"(?<![^\W\d])(?:{_ANY_SIGN})(?![^\W\d])")

_PLAIN = re.compile(r"-?\d{1,30}(\.(\d{1,2}|\d{4,30}))?", re.ASCII)
_DRESSED = re.compile(
    r"(?P<open>\()? *(?P<lead>[-+])? *(?P<digits>[\d.,][\d.,' ]*?)(?P<power>[eE][-+]?\d{1,2})?"
    r" *(?P<percent>%)? *(?P<trail>-)? *(?(open)\))",
    re.ASCII,
)
_DASHES = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'", "٫": ".", "٬": ","})
# As in 12,- and 500/-, which say that there are no cents.
_NO_CENTS = re.compile(r"(?<=\d)[.,/]-+$")


def _grammar(mark: str, separators: str) -> re.Pattern[str]:
    """Digits in groups of three, or of two and then three as in India."""
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<by>[{separators}])(?:(?:\d{{3}}(?P=by))*|(?:\d\d(?P=by))+)\d{{3}}"
    )
    return re.compile(rf"(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d*))?", re.ASCII)


_GRAMMARS = {"point": _grammar(".", ",' "), "comma": _grammar(",", ".' ")}


@dataclass(frozen=True, slots=True)
class Figure:
    """What a text comes to with each decimal mark that it fits."""

    values: dict[str, Decimal]
    currency_sign: str = ""
    is_percent: bool = False


@lru_cache(maxsize=4096)
def read_figure(text: str) -> Figure:
    if _PLAIN.fullmatch(text):
        return Figure(dict.fromkeys(["point"] if "." in text else DECIMAL_MARKS, Decimal(text)))
    if len(text) > 80 or any(each in text for each in "¹²³¼½¾"):
        return Figure({})

    text = unicodedata.normalize("NFKC", text).translate(_DASHES).removeprefix("'")
    text = "".join(str(unicodedata.decimal(each, each)) for each in text)
    sign = currency_sign_in(text)
    bare = _NO_CENTS.sub("", " ".join(text.replace(sign, "", 1).split()))
    if bare == "-" and sign:  # Zero, in the accounting format.
        bare = "0"

    match = _DRESSED.fullmatch(bare)
    if not match or sum(map(bool, match.group("open", "lead", "trail"))) > 1:
        return Figure({})

    minus = "-" if match["open"] or match["trail"] or match["lead"] == "-" else ""
    values = {}
    for mark, grammar in _GRAMMARS.items():
        parts = grammar.fullmatch(match["digits"].strip())
        if parts and (parts["whole"] or parts["part"]):
            whole = re.sub(r"\D", "", parts["whole"]) or "0"
            values[mark] = Decimal(f"{minus}{whole}.{parts['part'] or ''}{match['power'] or ''}")
    return Figure(values, sign, bool(match["percent"]))


def currency_sign_in(text: str) -> str:
    match = _SIGN.search(text)
    return match[0] if match else ""


def currencies_of(sign: str) -> list[str]:
    return _SIGNS.get(sign, "").split()

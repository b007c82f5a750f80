"""Units as codes of UN/ECE Recommendation 20, with Recommendation 21's packages after an X."""

from collections.abc import Collection

from foundation.records.queries import CodeIndex
from inventory.models import Unit

_ONE = "C62"

# Only words with one meaning. A ton, a gallon, an ounce or a pint depends on the country.
_WORDS = {
    "EA": "each",
    _ONE: "one unit no nos number",
    "H87": "piece pc pce stk stück",
    "PR": "pair",
    "SET": "set",
    "DZN": "dozen doz",
    "RM": "ream",
    "LS": "lumpsum",
    "XBG": "bag",
    "XBE": "bundle",
    "XBO": "bottle",
    "XBX": "box boxes",
    "XCS": "case",
    "XCT": "carton",
    "XDR": "drum",
    "XPK": "pack package pkg",
    "XPX": "pallet",
    "XRO": "roll",
    "XST": "sheet",
    "GRM": "g gram",
    "KGM": "kg kilo kilogram",
    "TNE": "tonne",
    "LBR": "lb pound",
    "MLT": "ml",
    "LTR": "l liter litre",
    "MMT": "mm",
    "CMT": "cm",
    "MTR": "m meter metre",
    "KMT": "km",
    "INH": "inch inches",
    "FOT": "ft foot feet",
    "MTK": "m2 m² sqm",
    "MTQ": "m3 m³",
    "KWH": "kwh",
    "MIN": "minute",
    "HUR": "h hr hour",
    "DAY": "day",
    "WEE": "week",
    "MON": "month",
    "ANN": "year",
}
_CODES = {word: code for code, words in _WORDS.items() for word in [code.lower(), *words.split()]}


def unit_codes(names: Collection[str]) -> dict[str, str | None]:
    """For each unit that lines name: the code that it carries, or else a safe default."""
    units = CodeIndex(Unit.objects.all(), names)

    def code_of(name: str) -> str | None:
        if unit := units.get(name):
            return unit.un_code or _default(name) or _default(unit.name)
        return _default(name) if name else _ONE

    return {name: code_of(name) for name in names}


def _default(name: str) -> str | None:
    word = name.lower().replace(" ", "").rstrip(".")
    # "ms" is not meters.
    singular = word.removesuffix("s") if len(word) > 2 else word
    return _CODES.get(word) or _CODES.get(singular)

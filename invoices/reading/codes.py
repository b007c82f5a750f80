"""The code lists of EN 16931, as far as they decide something or a reader needs them in words."""

from django.utils.translation import gettext_lazy as _

from invoices.reading.types import CREDITS, TYPE_NAMES, TYPES

CREDIT_NOTE_TYPES = frozenset(code for meaning in CREDITS for code in TYPES[meaning])
PRO_FORMA = "325"

# Those that are worth a mention.
DOCUMENT_TYPES = {code: name for code, name in TYPE_NAMES.items() if code not in ("380", "381")}

# UNTDID 4461: the means by which the supplier gets the money without our sending it.
COLLECTED_MEANS = {
    "48": _("Card"),
    "49": _("Direct debit"),
    "54": _("Credit card"),
    "55": _("Debit card"),
    "59": _("SEPA direct debit"),
}
PAYMENT_MEANS = {
    "10": _("Cash"),
    "20": _("Check"),
    "30": _("Bank transfer"),
    "31": _("Bank transfer"),
    "42": _("Bank transfer"),
    "57": _("Standing agreement"),
    "58": _("SEPA transfer"),
    "97": _("Set off between the parties"),
    **COLLECTED_MEANS,
}

# UN/ECE Recommendations 20 and 21.
UNITS = {
    **dict.fromkeys(("C62", "EA", "NAR"), "each"),
    **dict.fromkeys(("H87", "XPP"), "piece"),
    **{"SET": "set", "PR": "pair", "DZN": "dozen", "RM": "ream", "LS": "lump sum", "ZZ": ""},
    **{"MIN": "minute", "HUR": "hour", "DAY": "day", "WEE": "week", "MON": "month", "ANN": "year"},
    **{"GRM": "g", "KGM": "kg", "TNE": "t", "LBR": "lb", "MLT": "ml", "LTR": "l", "MTQ": "m³"},
    **{"MMT": "mm", "CMT": "cm", "MTR": "m", "KMT": "km", "MTK": "m²", "KWH": "kWh", "KWT": "kW"},
    **{"XBX": "box", "XCT": "carton", "XCS": "case", "XPK": "pack", "XPX": "pallet"},
    **{"XBG": "bag", "XBO": "bottle", "XRO": "roll", "P1": "%"},
}

"""The code lists of EN 16931, as far as they decide something or a reader needs them in words."""

from django.utils.translation import gettext_lazy as _

# UNTDID 1001. "Self-billed invoice" (389) is an invoice, although German calls it Gutschrift.
CREDIT_NOTE_TYPES = frozenset(
    {"81", "83", "261", "262", "296", "308", "381", "396", "420", "458", "502", "503", "532"}
)
PRO_FORMA = "325"

DOCUMENT_TYPES = {
    "261": _("Self-billed credit note"),
    PRO_FORMA: _("Pro forma invoice"),
    "326": _("Partial invoice"),
    "383": _("Debit note"),
    "384": _("Corrected invoice"),
    "386": _("Prepayment invoice"),
    "389": _("Self-billed invoice"),
    "393": _("Factored invoice"),
    "396": _("Factored credit note"),
}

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
    **dict.fromkeys(("C62", "EA", "H87", "NAR", "XPP"), "each"),
    **{"SET": "set", "PR": "pair", "DZN": "dozen", "RM": "ream", "LS": "lump sum", "ZZ": ""},
    **{"MIN": "minute", "HUR": "hour", "DAY": "day", "WEE": "week", "MON": "month", "ANN": "year"},
    **{"GRM": "g", "KGM": "kg", "TNE": "t", "LBR": "lb", "MLT": "ml", "LTR": "l", "MTQ": "m³"},
    **{"MMT": "mm", "CMT": "cm", "MTR": "m", "KMT": "km", "MTK": "m²", "KWH": "kWh", "KWT": "kW"},
    **{"XBX": "box", "XCT": "carton", "XCS": "case", "XPK": "pack", "XPX": "pallet"},
    **{"XBG": "bag", "XBO": "bottle", "XRO": "roll", "P1": "%"},
}

"""Every document type code that EN 16931 allows (UNTDID 1001), and what it means for paying.

docs/e-invoices.md has the same table.
"""

from enum import Enum, auto

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


class Meaning(Enum):
    INVOICE = auto()
    CREDIT = auto()
    # These two change what earlier goods cost, and take no quantity.
    PRICE_INCREASE = auto()
    PRICE_CREDIT = auto()
    ADVANCE = auto()
    ADVANCE_CREDIT = auto()
    REPLACEMENT = auto()
    # It may ask for no money, or for money that an invoice asks for too.
    UNCERTAIN = auto()


TYPES: dict[Meaning, dict[str, StrOrPromise]] = {
    Meaning.INVOICE: {
        "82": _("Metered services invoice"),
        "218": _("Final payment request"),
        "219": _("Payment request for completed units"),
        "326": _("Partial invoice"),
        "331": _("Invoice with a packing list"),
        "380": _("Invoice"),
        "382": _("Commission note"),
        "385": _("Consolidated invoice"),
        "387": _("Hire invoice"),
        "388": _("Tax invoice"),
        # An invoice, although German calls it Gutschrift.
        "389": _("Self-billed invoice"),
        "390": _("Del credere invoice"),
        "393": _("Factored invoice"),
        "394": _("Lease invoice"),
        "501": _("Self-billed factored invoice"),
        "575": _("Insurer's invoice"),
        "623": _("Forwarder's invoice"),
        "633": _("Port charges"),
        "780": _("Freight invoice"),
        "876": _("Partial final construction invoice"),
        "877": _("Final construction invoice"),
    },
    Meaning.CREDIT: {
        "81": _("Credit note for goods or services"),
        "261": _("Self-billed credit note"),
        "262": _("Consolidated credit note"),
        "308": _("Del credere credit note"),
        "381": _("Credit note"),
        "396": _("Factored credit note"),
        "420": _("OCR payment credit note"),
        "458": _("Reversal of credit"),
        "502": _("Self-billed factored credit note"),
        "532": _("Forwarder's credit note"),
    },
    Meaning.PRICE_INCREASE: {
        "84": _("Debit note for a financial adjustment"),
        "295": _("Price variation invoice"),
    },
    Meaning.PRICE_CREDIT: {
        "83": _("Credit note for a financial adjustment"),
        "296": _("Credit note for a price variation"),
    },
    Meaning.ADVANCE: {
        "386": _("Prepayment invoice"),
        "500": _("Self-billed prepayment invoice"),
        # The final one bills the whole work again, less these.
        "875": _("Partial construction invoice"),
    },
    Meaning.ADVANCE_CREDIT: {"503": _("Prepayment credit note")},
    Meaning.REPLACEMENT: {
        "384": _("Corrected invoice"),
        "471": _("Self-billed corrected invoice"),
        "472": _("Factored corrected invoice"),
        "473": _("Self-billed factored corrected invoice"),
    },
    Meaning.UNCERTAIN: {
        "71": _("Request for payment"),
        "80": _("Debit note for goods or services"),
        "102": _("Tax notification"),
        "130": _("Invoicing data sheet"),
        "202": _("Direct payment valuation"),
        "203": _("Provisional payment valuation"),
        "204": _("Payment valuation"),
        "211": _("Interim application for payment"),
        "325": _("Pro forma invoice"),
        "383": _("Debit note"),
        "395": _("Consignment invoice"),
        "456": _("Debit advice"),
        "457": _("Reversal of debit"),
        "527": _("Self-billed debit note"),
        "553": _("Forwarder's discrepancy report"),
        "751": _("Invoice information for accounting"),
        "817": _("Claim notification"),
        "870": _("Consular invoice"),
        "935": _("Customs invoice"),
    },
}

TYPE_NAMES = {code: name for names in TYPES.values() for code, name in names.items()}
CREDITS = (Meaning.CREDIT, Meaning.PRICE_CREDIT, Meaning.ADVANCE_CREDIT)
FOR_PRICE = (Meaning.PRICE_INCREASE, Meaning.PRICE_CREDIT)

_MEANINGS = {code: meaning for meaning, names in TYPES.items() for code in names}


def meaning_of(type_code: str) -> Meaning:
    """An invoice that was typed has no code."""
    return _MEANINGS.get(type_code, Meaning.UNCERTAIN) if type_code else Meaning.INVOICE

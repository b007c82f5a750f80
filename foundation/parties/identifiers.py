"""Tax and Peppol IDs.

A tax ID's shape is enforced, but its checksum only warns: tax offices issue real numbers that
libraries do not yet know, and a wrong refusal would stop a real purchase.
"""

import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext, gettext_lazy
from stdnum.util import get_cc_module

_SHAPE = re.compile(r"(?=.*\d)[A-Za-zÑ&\d][A-Za-zÑ&\d ./-]{2,38}[A-Za-z\d]", re.ASCII)
_GSTIN = re.compile(r"\d{2}[A-Z\d]{13}", re.ASCII)
_PAN = re.compile(r"[A-Z]{5}\d{4}[A-Z]", re.ASCII)

validate_peppol_id = RegexValidator(
    r"^[0-9A-Za-z]{2,4}:\S+\Z",
    gettext_lazy("Write a Peppol ID as scheme:value, such as 0088:7300010000001."),
)


def validate_tax_id(value: str) -> None:
    if not _SHAPE.fullmatch(value):
        raise ValidationError(
            gettext("“%(value)s” is not a tax ID. Use 4 to 40 letters, digits and separators."),
            code="invalid_tax_id",
            params={"value": value[:50]},
        )


def compact(tax_id: str) -> str:
    return re.sub(r"[ ./-]", "", tax_id).upper()


def has_national_shape(tax_id: str, country: str) -> bool:
    """India's IDs have fixed shapes. Most countries have too many kinds of ID to say."""
    return country != "IN" or any(shape.fullmatch(compact(tax_id)) for shape in (_GSTIN, _PAN))


def tax_id_label(tax_id: str, country: str) -> str:
    """What to print in front of the ID."""
    if country == "IN":
        return "PAN" if _PAN.fullmatch(compact(tax_id)) else "GSTIN"
    return gettext("VAT ID") if country and compact(tax_id)[:2] == country else gettext("Tax ID")


def tax_id_warning(tax_id: str, country: str) -> str | None:
    """A sentence if the ID fails its country's check, where python-stdnum knows one."""
    if not country or (country == "IN" and _PAN.fullmatch(compact(tax_id))):
        return None

    scheme = get_cc_module(country, "vat") or get_cc_module(country, "ein")
    if scheme is None or scheme.is_valid(tax_id):
        return None
    return gettext("Tax ID %s does not pass its country's check. Look for a typing slip.") % tax_id

"""What the vendor's form says of the payment terms while they are typed."""

from copy import copy
from typing import Any

from vendors.forms import TermsForm
from vendors.models import Vendor


def terms_context(stored: Vendor, typed: Any) -> dict[str, Any]:
    """For vendors/understood.html: what saving would make of the terms."""
    vendor = copy(stored)
    if typed is not None and TermsForm(typed, instance=vendor).is_valid():
        vendor.fill_figures(stored)
    return {"understood": str(vendor.understood), "terms_remarks": vendor.terms_remarks}

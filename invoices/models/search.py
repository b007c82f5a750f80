from django.db import models

from foundation.search.models import SearchText
from invoices.models.invoices import Invoice
from vendors.models import Vendor


class InvoiceText(SearchText):
    """It has the numbers of the invoice's orders too."""

    document = models.OneToOneField(Invoice, models.CASCADE, related_name="+")
    vendor = models.ForeignKey(Vendor, models.DO_NOTHING, null=True, related_name="+")

    document_fields = ("number", "seller_name", "payment_reference")
    line_fields = ("description", "part_number")

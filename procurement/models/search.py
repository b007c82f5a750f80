from django.db import models

from foundation.search.models import SearchText
from procurement.models.orders import PurchaseOrder
from vendors.models import Vendor


class OrderText(SearchText):
    document = models.OneToOneField(PurchaseOrder, models.CASCADE, related_name="+")
    vendor = models.ForeignKey(Vendor, models.DO_NOTHING, null=True, related_name="+")

    document_fields = ("number", "title", "reference", "vendor_reference")
    line_fields = ("description", "item_code", "part_number")

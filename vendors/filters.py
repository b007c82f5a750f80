"""Filtering a list in the API by its vendor."""

from typing import Any

from django.db.models import QuerySet

from foundation.api.filters import AnyCaseFilter
from vendors.queries import vendor_with_code


class VendorCodeFilter(AnyCaseFilter):
    """Takes the path to the vendor. A merged vendor's code stands for the one that was kept."""

    def filter(self, records: QuerySet[Any], code: str) -> QuerySet[Any]:
        if not code:
            return records

        vendor = vendor_with_code(code)
        return records.filter(**{self.field_name: vendor.pk}) if vendor else records.none()

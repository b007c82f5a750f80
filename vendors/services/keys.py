"""Keeping the keys by which twins are found. The caller holds the vendor's lock."""

from uuid import UUID

from foundation.parties.likeness import keys_of
from vendors.models import Vendor, VendorKey
from vendors.twins import key_rows


def store_keys(vendor_id: UUID) -> None:
    """A vendor is also known by the names of those that were merged into it."""
    vendor = Vendor.objects.get(pk=vendor_id)
    keys = set() if vendor.merged_into_id else vendor.likeness_keys
    for former in vendor.merged_vendors.all():
        keys |= keys_of([former.name, former.legal_name], [former.peppol_id])

    VendorKey.objects.filter(vendor=vendor).delete()
    VendorKey.objects.bulk_create(key_rows(vendor.pk, keys))

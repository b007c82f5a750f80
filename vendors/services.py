from collections.abc import Sequence
from uuid import UUID

from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.roles import Permission
from vendors.models import Contact, Vendor, VendorAddress


def save_vendor(
    vendor: Vendor,
    *,
    actor: Actor,
    addresses: Sequence[VendorAddress] | None = None,
    contacts: Sequence[Contact] | None = None,
) -> Vendor:
    """Store a new or edited vendor. A list that is given replaces the stored one."""
    actor.require(Permission.CHANGE_VENDORS)
    owned = {"addresses": addresses, "contacts": contacts}
    save_record(vendor, author=actor, owned=owned, problems=vendor.tax_id_problems())
    return vendor


def delete_vendor(vendor_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_VENDORS)
    delete_record(Vendor.objects.all(), vendor_id, author=actor, version=version)

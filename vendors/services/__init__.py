from collections.abc import Sequence
from uuid import UUID

from django.db import transaction

from foundation.outbox.services import publish
from foundation.parties.tolerances import TOLERANCE_FIELDS
from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.roles import Permission
from vendors import events
from vendors.models import Contact, Vendor, VendorAddress


@transaction.atomic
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
    change = save_record(vendor, author=actor, owned=owned, problems=vendor.tax_id_problems())

    # A tolerance lets money out unchecked, so a buyer cannot set one.
    if any(change.before.get(name) != change.after.get(name) for name in TOLERANCE_FIELDS):
        actor.require(Permission.CHANGE_SETTINGS)
        publish(events.MATCHING_TERMS_CHANGED, vendor_id=vendor.pk)
    return vendor


def delete_vendor(vendor_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_VENDORS)
    delete_record(Vendor.objects.all(), vendor_id, author=actor, version=version)

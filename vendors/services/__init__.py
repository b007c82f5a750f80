from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.errors import Conflict
from foundation.outbox.services import publish
from foundation.parties.tolerances import TOLERANCE_FIELDS
from foundation.records.queries import lock
from foundation.records.services import delete_record, save_record
from organization.access import Actor
from organization.roles import Permission
from vendors import events
from vendors.models import Contact, Vendor, VendorAddress
from vendors.services.keys import store_keys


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
    stored = None if vendor._state.adding else lock_unmerged(vendor.pk)
    vendor.fill_figures(stored)

    owned = {"addresses": addresses, "contacts": contacts}
    change = save_record(vendor, author=actor, owned=owned, problems=vendor.tax_id_problems())
    if stored is None or stored.likeness_keys != vendor.likeness_keys:
        store_keys(vendor.pk)

    # A tolerance lets money out unchecked, so a buyer cannot set one.
    if any(change.before.get(name) != change.after.get(name) for name in TOLERANCE_FIELDS):
        actor.require(Permission.CHANGE_SETTINGS)
        publish(events.MATCHING_TERMS_CHANGED, vendor_id=vendor.pk)
    return vendor


@transaction.atomic
def delete_vendor(vendor_id: UUID, *, actor: Actor, version: int | None = None) -> None:
    actor.require(Permission.CHANGE_VENDORS)
    if former := lock_unmerged(vendor_id).merged_vendors.first():
        message = _("%s was merged into it, so it cannot be deleted. Archive it instead.")
        raise Conflict("in_use", message % former.with_code)
    delete_record(Vendor.objects.all(), vendor_id, author=actor, version=version)


def lock_unmerged(vendor_id: UUID) -> Vendor:
    vendor = lock(Vendor.objects.all(), vendor_id)
    require_unmerged(vendor)
    return vendor


def require_unmerged(vendor: Vendor) -> None:
    if vendor.merged_into:
        message = _("%(old)s was merged into %(kept)s. Use that vendor.")
        words = {"old": vendor.with_code, "kept": vendor.merged_into.with_code}
        raise Conflict("vendor_merged", message % words)

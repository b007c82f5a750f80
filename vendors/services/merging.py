"""Making one vendor of two that are the same business."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict, Invalid, Stale
from foundation.outbox.services import publish
from foundation.parties.identifiers import compact
from foundation.parties.models import PAYMENT_FIELDS
from foundation.parties.tolerances import strictest_settings
from foundation.records.fields import MAX_LIST_ITEMS
from foundation.records.queries import find, lock
from foundation.records.snapshots import difference
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from vendors import events
from vendors.merging import Merge, followers
from vendors.models import Vendor
from vendors.queries import vendors_visible_to
from vendors.services import require_unmerged
from vendors.services.keys import store_keys
from vendors.services.merged_accounts import account_effects, merge_accounts

# The foreign keys to a vendor that are seen to here. Other apps' are their `Follower`s' business.
OWN_LINKS = (
    *("vendors.Vendor.merged_into", "vendors.VendorKey.vendor", "vendors.BankAccount.vendor"),
    *("vendors.VendorAddress.vendor", "vendors.Contact.vendor"),
)

# The vendor that is kept takes each group whole, if it has nothing in it.
_TAKEN_IF_EMPTY = (
    *(("email", "order_emails"), ("cc_emails",), ("phone",)),
    *(("country",), ("account_number",), ("peppol_id",)),
)


@transaction.atomic
def merge_vendor(
    vendor_id: UUID, *, into: UUID, actor: Actor, version: int | None = None
) -> Vendor:
    """Give all that is the vendor's to `into`. Returns the vendor, which is archived for good."""
    actor.require(Permission.CHANGE_VENDORS)
    merge = _lock(vendor_id, into, actor)
    old, kept = merge.old, merge.kept
    require_unmerged(old)
    if version is not None and version != old.version:
        raise Stale(old)
    require_possible(merge)

    merge = replace(merge, address_codes=_join_vendors(merge))
    merge_accounts(merge)
    for follower in followers():
        follower.move(merge)

    publish(events.MATCHING_TERMS_CHANGED, vendor_id=kept.pk)
    publish(events.MERGED, vendor_id=old.pk)
    return old


@transaction.atomic
def move_latecomers(vendor_id: UUID) -> None:
    """Saving an order or a price takes no vendor's lock, so one may have crossed the merge."""
    merge = _lock(vendor_id, vendor_id, Actor.system())
    for follower in followers():
        follower.move(merge)


def require_possible(merge: Merge) -> None:
    old, kept = merge.old, merge.kept
    if old == kept:
        raise Invalid.field("into", "same_vendor", _("Choose another vendor than this one."))
    if old.is_active and not kept.is_active:
        message = _("%s is archived. Restore it, or merge the other way round.")
        raise Invalid.field("into", "archived", message % kept.with_code)

    reasons = [*_tax_id_obstacles(merge)]
    reasons += [each for follower in followers() for each in follower.obstacles(merge)]
    if reasons:
        raise Conflict("cannot_merge", " ".join(reasons))


def effects_of(merge: Merge) -> Iterator[str]:
    """What merging would do, in sentences."""
    for follower in followers():
        yield from follower.effects(merge)
    yield from account_effects(merge)

    if any(getattr(merge.kept, name) != value for name, value in _tolerances(merge).items()):
        yield _("%s takes the stricter tolerances of the two.") % merge.kept.with_code


def _lock(vendor_id: UUID, into: UUID, actor: Actor) -> Merge:
    """Invoices lock every company's payables first, so there is one merge at a time."""
    vendors = vendors_visible_to(actor)
    find(vendors, vendor_id)
    for follower in followers():
        follower.lock(vendor_id)

    kept_id = find(vendors, into).current.pk
    locked = {pk: lock(vendors, pk) for pk in sorted({vendor_id, kept_id})}
    return Merge(locked[vendor_id], locked[kept_id], actor)


def _join_vendors(merge: Merge) -> dict[str, str]:
    """Returns the new codes of the old vendor's addresses."""
    old, kept = merge.old, merge.kept
    before = {old: old.snapshot(), kept: kept.snapshot()}

    for name, value in _tolerances(merge).items():
        setattr(kept, name, value)
    _fill_gaps(old, kept)
    _move_ids(old, kept)
    _move_contacts(old, kept)
    address_codes = _move_addresses(old, kept)
    old.is_active, old.merged_into = False, kept

    for vendor, action in [(old, "merged"), (kept, "absorbed")]:
        change = difference(before[vendor], vendor.snapshot())
        log(vendor, action, author=merge.actor, change=change, comment=merge.comment)

    for earlier_id in old.merged_vendors.order_by("pk").values_list("pk", flat=True):
        earlier = lock(Vendor.objects.all(), earlier_id)
        with merge.moving(earlier, "merged"):
            earlier.merged_into = kept

    store_keys(old.pk)
    store_keys(kept.pk)
    return address_codes


def _tolerances(merge: Merge) -> dict[str, Decimal | None]:
    return strictest_settings(merge.kept, merge.old, list(Company.objects.all()))


def _fill_gaps(old: Vendor, kept: Vendor) -> None:
    taken = [group for group in _TAKEN_IF_EMPTY if not any(getattr(kept, each) for each in group)]
    for group in taken if kept.payment_summary else [*taken, PAYMENT_FIELDS]:
        for name in group:
            setattr(kept, name, getattr(old, name))


def _move_ids(old: Vendor, kept: Vendor) -> None:
    """A second Peppol ID has no place on the kept vendor, and so stays where it is."""
    kept.tax_id, *kept.other_tax_ids = _joined_tax_ids(old, kept) or [""]
    old.tax_id, old.other_tax_ids = "", []
    if old.peppol_id == kept.peppol_id:
        old.peppol_id = ""


def _joined_tax_ids(old: Vendor, kept: Vendor) -> list[str]:
    by_spelling: dict[str, str] = {}
    for tax_id in (*kept.tax_ids, *old.tax_ids):
        by_spelling.setdefault(compact(tax_id), tax_id)
    return list(by_spelling.values())


def _tax_id_obstacles(merge: Merge) -> Iterator[str]:
    tax_ids = _joined_tax_ids(merge.old, merge.kept)
    if len(tax_ids) > MAX_LIST_ITEMS:
        yield _("Together they have more than %d tax IDs. Remove some.") % MAX_LIST_ITEMS

    joined = Vendor(country=merge.kept.country or merge.old.country, other_tax_ids=tax_ids)
    yield from (problem.message for problem in joined.tax_id_problems())


def _move_contacts(old: Vendor, kept: Vendor) -> None:
    own = list(kept.contacts.all())
    known = {(each.name, each.role, each.email, each.phone) for each in own}
    positions = count(len(own) + 1)

    for contact in old.contacts.all():
        if (contact.name, contact.role, contact.email, contact.phone) in known:
            contact.delete()
        else:
            contact.vendor, contact.position = kept, next(positions)
            contact.save()


def _move_addresses(old: Vendor, kept: Vendor) -> dict[str, str]:
    book, codes = list(kept.addresses.all()), {}
    own = {each.code.upper() for each in old.addresses.all()}

    for entry in old.addresses.all():
        code = entry.code
        # Under a code of its own it stays, since programs name addresses by their codes.
        if any((each.code.upper(), str(each)) == (code.upper(), str(entry)) for each in book):
            entry.delete()
        else:
            taken = {each.code.upper() for each in book}
            numbered = (f"{code[:58]}-{number}" for number in count(2))
            if code.upper() in taken:
                entry.code = next(each for each in numbered if each.upper() not in taken | own)
            entry.vendor, entry.position = kept, len(book) + 1
            entry.save()
            book.append(entry)
        codes[code] = entry.code
    return codes

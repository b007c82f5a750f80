"""What on an order could get the wrong person paid, or get money paid for goods that never come.

Approvers are shown it. If the order is from someone who is no buyer, a buyer has to place it.
"""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import User
from organization.roles import Permission
from procurement.models import PurchaseOrder
from procurement.progress import needs_receipt
from vendors.models import Vendor

_LINES_NAMED = 10


def cautions_of(order: PurchaseOrder) -> list[str]:
    return [*_other_emails(order), *_other_address(order), *_weaker_matching(order)]


def needs_buyer(order: PurchaseOrder) -> bool:
    """A buyer who merely submits or approves somebody's order has not placed it."""
    if not cautions_of(order):
        return False
    return not all(map(_is_buyer, filter(None, [order.created_by, order.submitted_by])))


def _is_buyer(user: User) -> bool:
    return Actor(user, Door.TASK).can(Permission.MANAGE_ORDERS)


def _other_emails(order: PurchaseOrder) -> Iterator[str]:
    """Whoever gets the email gets the supplier's link, and can send invoices through it."""
    if order.vendor is None or not (order.supplier_emails or order.cc_emails):
        return

    known = _emails_of(order.vendor)
    for addresses, message in [
        (order.supplier_emails, _("It goes to %(emails)s, which is not on file for %(vendor)s.")),
        (order.cc_emails, _("A copy goes to %(emails)s, which is not on file for %(vendor)s.")),
    ]:
        if others := [each for each in addresses or () if each.lower() not in known]:
            yield message % {"emails": ", ".join(others), "vendor": order.vendor}


def _emails_of(vendor: Vendor) -> set[str]:
    contacts = (contact.email for contact in vendor.contacts.all())
    emails = [vendor.email, *vendor.order_emails, *vendor.cc_emails, *contacts]
    return {each.lower() for each in emails}


def _other_address(order: PurchaseOrder) -> Iterator[str]:
    address, vendor = order.vendor_address, order.vendor
    if vendor is None or address is None or address.from_book:
        return

    if all(entry.as_address().lines != address.lines for entry in vendor.addresses.all()):
        message = _("It is addressed to %(address)s, which is not on file for %(vendor)s.")
        yield message % {"address": ", ".join(address.lines), "vendor": vendor}


def _weaker_matching(order: PurchaseOrder) -> Iterator[str]:
    goods = [line for line in order.line_list if line.quantity and line.unit_price >= 0]
    two_way = [str(line.position) for line in goods if not needs_receipt(line, order)]

    if two_way and len(two_way) == len(goods):
        yield _("It has two-way matching, so its invoices are paid without a receipt.")
    elif two_way:
        numbers = two_way[:_LINES_NAMED] + ["…"] * (len(two_way) > _LINES_NAMED)
        message = _("These lines have two-way matching, so they are paid without a receipt: %s.")
        yield message % ", ".join(numbers)

    if order.advance_percent:
        yield _("An advance of %s can be paid before anything is received.") % order.advance_summary

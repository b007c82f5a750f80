"""Adding the vendor that an invoice in the inbox comes from."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from foundation.audit.services import logged
from foundation.errors import Conflict
from invoices.inputs import LinkInput
from invoices.models import Invoice
from invoices.services import storage
from invoices.services.entry import link_invoice
from organization.access import Actor
from organization.roles import Permission
from vendors.models import Contact, Vendor, VendorAddress
from vendors.services import save_vendor


@transaction.atomic
def add_vendor_of(
    invoice_id: UUID,
    vendor: Vendor,
    *,
    actor: Actor,
    addresses: Sequence[VendorAddress] | None = None,
    contacts: Sequence[Contact] | None = None,
) -> Invoice:
    """Store a new vendor, and make it the invoice's.

    This takes no payables role. A new vendor has no orders, so the invoice stays held.
    """
    invoice = storage.lock_invoice(invoice_id, actor=actor, needing=Permission.CHANGE_VENDORS)
    storage.require_not_void(invoice)
    if invoice.vendor:
        raise Conflict("vendor_known", has_vendor_already(invoice))

    save_vendor(vendor, actor=actor, addresses=addresses, contacts=contacts)
    with logged(invoice, "added_its_vendor", author=actor, comment=vendor.with_code):
        storage.add_contributor(invoice, actor)
    return link_invoice(invoice_id, LinkInput(vendor=vendor.code), actor=Actor.system())


def has_vendor_already(invoice: Invoice) -> str:
    words = {"invoice": invoice.title, "vendor": invoice.vendor}
    return _("%(invoice)s has its vendor already: %(vendor)s.") % words

"""Finds what a supplier's document refers to. Nothing here writes.

What is certain is linked at once. What is only likely is in `suggestions`, for a clerk to confirm.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from uuid import UUID

from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from invoices.models import Invoice, InvoiceOrder
from invoices.models.invoices import IS_CREDIT
from invoices.queries.duplicates import number_key
from invoices.reading.codes import PRO_FORMA
from invoices.reading.documents import Document
from invoices.reading.types import Meaning, meaning_of
from invoices.recognizing.lines import Clue, pair_lines
from invoices.recognizing.orders import invoices_numbered, orders_named, together
from invoices.recognizing.parties import companies_addressed, could_be, vendor_with_ids
from organization.access import Actor
from organization.models import Company
from organization.queries import choose_company, companies_of
from procurement.models import PurchaseOrder
from procurement.queries.orders import orders_visible_to
from vendors.models import Vendor


@dataclass(frozen=True, slots=True)
class Links:
    company: Company
    vendor: Vendor | None = None
    orders: Sequence[PurchaseOrder] = ()
    credits: Invoice | None = None
    # By the index of the document's line.
    order_lines: dict[int, UUID] = field(default_factory=dict)
    remarks: Sequence[str] = ()
    is_advance: bool = False
    replaces: Invoice | None = None
    replaces_number: str = ""


def recognize(
    document: Document | None, *, actor: Actor, company: str | None, order: PurchaseOrder | None
) -> Links:
    """`company` is for a document that does not say. With `order`, no other is looked at."""
    if document is None:
        if order:
            return Links(order.company, order.vendor, [order])
        return Links(choose_company(actor, company))

    if order:
        # Its sender gets no say in whose invoice it is, and so cannot use up another's numbers.
        is_theirs = order.vendor and could_be(order.vendor, document.seller, by_name=False)
        ours, vendor, orders = order.company, order.vendor if is_theirs else None, [order]
        named: dict[str, PurchaseOrder] = {}
    else:
        ours, vendor, named = _look_up(document, actor, company)
        orders = together(named.values())

    meaning = meaning_of(document.type_code)
    is_replacement = meaning == Meaning.REPLACEMENT and not _gives_back(document)
    original = _original(document, ours, vendor, order) if is_replacement else None
    if original and not orders:
        orders = [link.order for link in original.link_list]

    earlier = _preceding_invoice(document, ours, vendor, orders)
    if order and earlier and len(earlier.link_list) > 1:
        # A credit note takes on its invoice's orders, and the sender has a say in only one.
        earlier = None
    if earlier and not orders:
        orders = [link.order for link in earlier.link_list]
    is_credit = document.is_credit_note and (document.totals.total or 0) > 0

    is_advance = meaning in (Meaning.ADVANCE, Meaning.ADVANCE_CREDIT)
    is_advance |= any(each.is_advance for each in (original, earlier) if each)
    links = Links(
        ours,
        vendor,
        orders[:1] if is_advance else orders,
        is_advance=is_advance,
        replaces=original,
        replaces_number=next(iter(document.preceding_invoices), "")[:100] if is_replacement else "",
    )

    if doubt := _doubt_about(document, order):
        # As an advance it would have no lines to leave unlinked.
        return replace(links, orders=orders, is_advance=False, remarks=[doubt])
    paired = {} if is_advance else pair_lines(_clues(document, named, order), orders)
    return replace(links, credits=earlier if is_credit else None, order_lines=paired)


def _look_up(
    document: Document, actor: Actor, fallback: str | None
) -> tuple[Company, Vendor | None, dict[str, PurchaseOrder]]:
    companies = list(companies_of(actor))
    by_id = companies_addressed(document.buyer, companies, by_name=False)
    visible = orders_visible_to(actor).filter(company__in=by_id or companies)

    vendor = vendor_with_ids(document.seller.ids)
    named = orders_named(document, visible, vendor)
    first = next(iter(named.values()), None)
    if first and first.vendor and vendor is None and could_be(first.vendor, document.seller):
        vendor = first.vendor

    addressed = by_id or companies_addressed(document.buyer, companies, by_name=True)
    if first or len(addressed) == 1:
        return first.company if first else addressed[0], vendor, named
    return choose_company(actor, fallback), vendor, named


def _preceding_invoice(
    document: Document, company: Company, vendor: Vendor | None, orders: Sequence[PurchaseOrder]
) -> Invoice | None:
    """The one invoice that a credit takes back. An invoice may name a prepayment's instead."""
    if vendor is None or not _gives_back(document) or len(document.preceding_invoices) != 1:
        return None

    found = invoices_numbered(document.preceding_invoices[0], company, vendor, document.currency)
    if len(found) != 1:
        return None
    covered = {link.order_id for link in found[0].link_list}
    return found[0] if all(order.pk in covered for order in orders) else None


def _gives_back(document: Document) -> bool:
    return document.is_credit_note != ((document.totals.total or 0) < 0)


def _original(
    document: Document, company: Company, vendor: Vendor | None, only: PurchaseOrder | None
) -> Invoice | None:
    """What a corrected invoice replaces: the one under its own number, or the one that it names."""
    if vendor is None or document.is_credit_note:
        return None

    invoices = Invoice.objects.filter(~IS_CREDIT, company=company, vendor=vendor, kind="invoice")
    if only:
        # The sender has a say in only one order.
        elsewhere = InvoiceOrder.objects.filter(invoice=OuterRef("pk")).exclude(order=only)
        invoices = invoices.filter(~Exists(elsewhere), links__order=only)

    namesake = invoices.filter(
        number_key=number_key(document.number), year=document.issue_date.year, voided_at=None
    ).first()
    if namesake:
        is_repeat = namesake.replaces_number and namesake.total == document.totals.total
        return None if is_repeat and namesake.issue_date == document.issue_date else namesake

    keys = [number_key(each) for each in document.preceding_invoices]
    named = list(invoices.filter(number_key=keys[0])) if len(keys) == 1 else []
    # One that is void leads to whatever has replaced it since.
    named = [each for each in named if not each.is_void] or named[:1]
    return named[0] if len(named) == 1 else None


def _doubt_about(document: Document, sent_for: PurchaseOrder | None) -> str:
    """Why its lines are left for a person to link, so that it is never paid unseen."""
    if document.type_code == PRO_FORMA:
        return _("This is a pro forma invoice, which usually asks for no payment.")
    if meaning_of(document.type_code) == Meaning.UNCERTAIN:
        return _("A document of its type may ask for no payment. Check it before you link it.")
    if document.issue_date > timezone.localdate() + timedelta(366):
        return _("Its date is more than a year ahead. Check it before you link it.")
    if any(line.lacks_amount for line in document.lines):
        return _("The file gives no amounts for its lines. Enter them from the printed invoice.")
    if document.is_credit_note and (document.totals.total or 0) < 0:
        return _("This credit note has a negative total, so as it stands it asks for money.")

    quoted = document.order_reference[:255]
    if sent_for and quoted and number_key(sent_for.number) not in number_key(quoted):
        words = {"order": sent_for, "quoted": quoted}
        return _("This was sent for order %(order)s, but it quotes “%(quoted)s”.") % words
    return ""


def _clues(
    document: Document, named: dict[str, PurchaseOrder], only: PurchaseOrder | None
) -> dict[int, Clue]:
    """A line that names an order which was not found belongs to none of the others."""
    clues = {}
    for index, line in enumerate(document.lines):
        order = named.get(line.order_reference)
        if only and line.order_reference.upper() == only.number.upper():
            order = only
        if order or not line.order_reference:
            clues[index] = Clue(
                order_id=order.pk if order else None,
                reference=line.order_line_reference,
                part_number=line.seller_item_id,
                item_code=line.buyer_item_id or line.standard_item_id,
                quantity=line.quantity,
                unit_price=line.unit_price,
            )
    return clues

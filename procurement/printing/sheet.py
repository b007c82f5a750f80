"""Chooses what the supplier sees. A field that is not named here or in lines.py is internal."""

from django.utils.translation import gettext as _

from foundation.parties.values import Address, Party
from foundation.pdf.rendering import paper_for
from procurement.models import PurchaseOrder, Status
from procurement.printing.layout import Fact, Mark, Panel, Sheet
from procurement.printing.lines import day, totals_of


def sheet_of(order: PurchaseOrder) -> Sheet:
    """Everything but the table of lines and the logo, which cost more to make."""
    issuer, supplier = order.issuer, order.supplier
    panels = [
        _party(_("Supplier"), supplier) if supplier else Panel(_("Supplier"), "—", ()),
        _ship_to(order, issuer),
        _place(_("Bill to"), order.bill_to, issuer) if order.bill_to else None,
    ]

    return Sheet(
        title=_("Purchase order"),
        number=order.number,
        revision=_("Revision %d") % order.revision if order.revision > 1 else "",
        mark=_mark(order),
        issuer=_party("", issuer),
        panels=[panel for panel in panels if panel],
        facts=_facts(order),
        before_lines=_before_lines(order),
        totals=totals_of(order),
        after_lines=_given(
            Fact(_("Delivery instructions"), order.delivery_instructions),
            Fact(_("Invoicing"), _("Please quote %s on invoices and delivery notes.") % order),
        ),
        small_print=_given(Fact(_("Terms and conditions"), order.terms_and_conditions)),
        page_label=_("Page {page} of {pages}"),
        paper=paper_for(issuer.country),
        reader_country=supplier.country if supplier else "",
    )


def _mark(order: PurchaseOrder) -> Mark | None:
    if order.status == Status.CANCELLED:
        return Mark(_("Cancelled"), _("This order is cancelled. Do not supply against it."))
    if order.is_issued:
        return None

    word = _("Draft") if order.status == Status.DRAFT else _("Not approved")
    return Mark(word, _("This is not an order until it is approved. Do not supply against it."))


def _party(label: str, party: Party) -> Panel:
    lines = [_("Trading as %s") % party.name] if party.name != party.legal_name else []
    if party.address:
        lines += [each for each in party.address.lines if each not in _names(party)]

    lines += [_("Tax ID %s") % tax_id for tax_id in party.tax_ids]
    lines += filter(None, [party.email, party.phone])
    return Panel(label, party.legal_name, lines)


def _place(label: str, address: Address | None, issuer: Party, *more: str) -> Panel:
    """The company's name always leads: an address's own name may be only "Dock 2"."""
    lines = [each for each in address.lines if each not in _names(issuer)] if address else []
    return Panel(label, issuer.legal_name, [*lines, *more])


def _names(party: Party) -> tuple[str, str]:
    return party.name, party.legal_name


def _ship_to(order: PurchaseOrder, issuer: Party) -> Panel | None:
    contact = [_("Contact: %s") % order.delivery_contact] if order.delivery_contact else []
    contact += filter(None, [order.delivery_phone])
    if not (order.ship_to or contact):
        return None
    return _place(_("Ship to"), order.ship_to, issuer, *contact)


def _facts(order: PurchaseOrder) -> list[Fact]:
    return _given(
        Fact(_("Order date"), day(order.order_date)),
        Fact(_("Delivery date"), day(order.delivery_date)),
        Fact(_("Payment terms"), order.payment_summary),
        Fact(_("Payment due"), day(order.due_date)),
        Fact(_("Our reference"), order.reference),
        Fact(_("Your reference"), order.vendor_reference),
        Fact(_("Our account number"), order.vendor_account_number),
        Fact(_("Valid until"), day(order.expiry_date)),
        Fact(_("Shipping method"), order.shipping_method),
        Fact(_("Shipping terms"), order.shipping_terms),
        Fact(_("Currency"), order.currency),
        Fact(_("Prices"), _("Include tax") if order.prices_include_tax else ""),
    )


def _before_lines(order: PurchaseOrder) -> list[Fact]:
    """What the supplier must read first. The changes in a revision belong at the head of this."""
    return _given(Fact(_("Note"), order.supplier_note))


def _given(*facts: Fact) -> list[Fact]:
    return [fact for fact in facts if fact.value.strip()]

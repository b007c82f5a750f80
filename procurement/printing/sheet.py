"""Chooses what the supplier sees. A field that is not named here or in lines.py is internal."""

from dataclasses import replace

from django.utils.translation import gettext as _

from foundation.parties.values import Address, Party
from foundation.pdf.rendering import paper_for
from procurement.amending.difference import amendment_of, sentences_of
from procurement.models import PurchaseOrder, Status
from procurement.printing.layout import Fact, Mark, Panel, Sheet
from procurement.printing.lines import day, totals_of


def sheet_of(order: PurchaseOrder) -> Sheet:
    """Everything but the table of lines and the logo, which cost more to make."""
    issuer, supplier = order.issuer, order.supplier
    panels = [
        _supplier(supplier) if supplier else Panel(_("Supplier"), "—", ()),
        _ship_to(order, issuer),
        _place(_("Bill to"), order.bill_to, issuer) if order.bill_to else None,
    ]

    return Sheet(
        title=_("Purchase order"),
        number=order.number,
        revision=_("Revision %d") % order.revision if order.revision > 1 else "",
        mark=_mark(order),
        issuer=_letterhead(issuer),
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
    if order.awaits_buyer:
        advice = _("This is not an order until a buyer places it. Do not supply against it.")
        return Mark(_("Not placed"), advice)

    word = _("Draft") if order.status == Status.DRAFT else _("Not approved")
    return Mark(word, _("This is not an order until it is approved. Do not supply against it."))


def _letterhead(issuer: Party) -> Panel:
    lines = [
        *_trading_name(issuer),
        ", ".join(_address_lines(issuer.address, issuer)),
        " · ".join(_tax_ids(issuer)),
        " · ".join(filter(None, [issuer.email, issuer.phone])),
    ]
    return Panel("", issuer.legal_name, [line for line in lines if line])


def _supplier(supplier: Party) -> Panel:
    lines = [
        *_trading_name(supplier),
        *_address_lines(supplier.address, supplier),
        *_tax_ids(supplier),
        *filter(None, [supplier.email, supplier.phone]),
    ]
    return Panel(_("Supplier"), supplier.legal_name, lines)


def _place(label: str, address: Address | None, issuer: Party, *more: str) -> Panel:
    """The company's name always leads: an address's own name may be only "Dock 2"."""
    return Panel(label, issuer.legal_name, [*_address_lines(address, issuer), *more])


def _address_lines(address: Address | None, party: Party) -> list[str]:
    """Without the party's name, which stands above them."""
    if address and address.name in (party.name, party.legal_name):
        address = replace(address, name="")
    return address.lines if address else []


def _trading_name(party: Party) -> list[str]:
    """Nothing where the legal name only adds to it, as "Acme Ltd" does to "Acme"."""
    return [] if party.name in party.legal_name else [_("Trading as %s") % party.name]


def _tax_ids(party: Party) -> list[str]:
    return [_("Tax ID %s") % tax_id for tax_id in party.tax_ids]


def _ship_to(order: PurchaseOrder, issuer: Party) -> Panel | None:
    contact = [_("Contact: %s") % order.delivery_contact] if order.delivery_contact else []
    contact += filter(None, [order.delivery_phone])
    if not (order.ship_to or contact):
        return None
    return _place(_("Ship to"), order.ship_to, issuer, *contact)


def _facts(order: PurchaseOrder) -> list[Fact]:
    currency = order.currency
    if order.prices_include_tax:
        currency = _("%s, prices include tax") % currency

    return _given(
        Fact(_("Order date"), day(order.order_date)),
        Fact(_("Delivery date"), day(order.delivery_date)),
        Fact(_("Payment terms"), order.payment_summary),
        Fact(_("Payment due"), day(order.due_date)),
        Fact(_("Advance"), order.advance_summary),
        Fact(_("Our reference"), order.reference),
        Fact(_("Your reference"), order.vendor_reference),
        Fact(_("Our account number"), order.vendor_account_number),
        Fact(_("Valid until"), day(order.expiry_date)),
        Fact(_("Shipping method"), order.shipping_method),
        Fact(_("Shipping terms"), order.shipping_terms),
        Fact(_("Currency"), currency),
    )


def _before_lines(order: PurchaseOrder) -> list[Fact]:
    """What the supplier must read first."""
    changes = ""
    if amendment := amendment_of(order, order.revision):
        changes = "\n".join([amendment.reason, *sentences_of(amendment, for_supplier=True)])
    return _given(
        Fact(_("Changes in this revision"), changes), Fact(_("Note"), order.supplier_note)
    )


def _given(*facts: Fact) -> list[Fact]:
    return [fact for fact in facts if fact.value.strip()]

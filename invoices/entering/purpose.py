"""Whether an invoice is an advance, and which invoice it replaces."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.money.parts import worth
from foundation.money.pricing import Tax, tax_of
from foundation.money.rounding import ZERO
from foundation.records.inputs import KEEP
from invoices.inputs import InvoiceInput, InvoiceLineInput, LinkInput
from invoices.models import Invoice, InvoiceKind
from invoices.queries.advances import advances_on, room_for_advance
from invoices.queries.replacements import ancestors_of, to_be_replaced
from procurement.models import PurchaseOrder


def set_purpose(invoice: Invoice, data: InvoiceInput | LinkInput) -> list[Problem]:
    """After `credits` is set."""
    problems = []
    if data.replaces is not KEEP and data.replaces != invoice.replaces_id:
        invoices = Invoice.objects.filter(company=invoice.company)
        invoice.replaces = invoices.filter(pk=data.replaces).first() if data.replaces else None
        if data.replaces and invoice.replaces is None:
            message = _("%s has no such invoice.") % invoice.company
            problems.append(Problem(("replaces",), "unknown", message))

        if invoice.replaces:
            invoice.replaces_number = invoice.replaces.number
            invoice.is_advance = invoice.replaces.is_advance
        elif not invoice.type_code:
            invoice.replaces_number = ""

    if data.is_advance is not KEEP:
        invoice.is_advance = data.is_advance
    if invoice.credits:
        invoice.is_advance = invoice.credits.is_advance
    return problems


def purpose_problems(invoice: Invoice) -> Iterator[Problem]:
    if invoice.is_advance and len(invoice.link_list) > 1:
        message = _("An advance is for one order. Enter one for each.")
        yield Problem(("orders",), "too_many", message)

    original = invoice.replaces
    if original is None:
        return

    if InvoiceKind.CREDIT_NOTE in (invoice.kind, original.kind) or original.is_credit:
        message = _("A credit is not replaced, and replaces nothing. Void it, and enter it again.")
    elif invoice.pk in (original.pk, *(each.replaces_id for each in ancestors_of(invoice))):
        message = _("It cannot replace itself, or its own correction.")
    elif original.vendor_id != invoice.vendor_id:
        message = _("%s is from another vendor.") % original.title
    else:
        return
    yield Problem(("replaces",), "invalid", message)


def negative_replacement_problems(invoice: Invoice) -> Iterator[Problem]:
    """After pricing."""
    if invoice.replaces_id and invoice.is_credit:
        message = _("An invoice with a negative total is a credit, and replaces nothing.")
        yield Problem(("replaces",), "invalid", message)


def loosen_advance(invoice: Invoice) -> None:
    """Its lines may take their price and tax from the order's, but never their quantity."""
    for line in invoice.line_list if invoice.is_advance else ():
        line.order_line, line.order_quantity = None, None
        line.is_unit_unclear = line.is_price_correction = False


def advance_lines(invoice: Invoice, orders: Sequence[PurchaseOrder]) -> list[InvoiceLineInput]:
    """What is left of the agreed advance, or for a credit note what is unused, by tax rate."""
    if not orders:
        return []

    order = orders[0]
    if invoice.kind == InvoiceKind.CREDIT_NOTE:
        amount = advances_on([order.pk])[order.pk, order.currency].unused
        billed = invoice.credits.line_list if invoice.credits else order.line_list
        parts = [(tax_of(line.taxes), line.net, line.total) for line in billed]
    else:
        amount = room_for_advance(order, without=to_be_replaced(invoice))
        parts = [(tax_of(line.taxes), line.net, line.total) for line in order.line_list]

    nets: dict[Tax | None, Decimal] = {}
    for tax, net, _total in parts:
        nets[tax] = nets.get(tax, ZERO) + net
    whole = sum((total for _tax, _net, total in parts), ZERO)

    description = _("Advance on order %s") % order
    return [
        InvoiceLineInput(description=description, net=share, tax_code=tax)
        for tax, net in nets.items()
        if (share := worth(net, whole, amount, order.currency))
    ]

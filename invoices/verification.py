"""Checks what invoices and payments have left on orders and on each other. Nothing is changed."""

from collections.abc import Iterator

from budgets.verification import ledger_faults, stray_entry_findings
from foundation.money.rounding import ZERO
from foundation.notes.verification import note_faults
from foundation.records.inspection import findings_in, mismatches
from invoices.budgeting import position_of
from invoices.models import Invoice, MatchStatus
from invoices.queries.advances import advances_on
from invoices.queries.duplicates import number_key
from invoices.queries.invoices import held, in_full, of_order
from invoices.queries.payments import settlements_of
from invoices.services.counting import shipping_billed_on
from invoices.tallies import billed_on
from procurement.models import PurchaseOrder


def invoice_findings() -> Iterator[str]:
    yield from findings_in(in_full(Invoice.objects.all()), _invoice_faults)
    yield from findings_in(PurchaseOrder.objects.all(), _billing_faults)
    yield from stray_entry_findings(PurchaseOrder.objects.all(), Invoice.objects.all())


def _invoice_faults(invoice: Invoice) -> Iterator[str]:
    settled = sum(
        (
            payment.amount + (payment.discount if payment.invoice_id == invoice.pk else ZERO)
            for payment in settlements_of(invoice).filter(reversed_at=None)
        ),
        ZERO,
    )
    owed = ZERO if invoice.is_void else invoice.amount_due - invoice.advance_deducted
    links = invoice.link_list if invoice.is_counted else []
    is_released = invoice.match_status != MatchStatus.HELD and not invoice.is_void

    yield from mismatches(
        invoice,
        outstanding=owed - settled if invoice.amount_due > 0 else owed + settled,
        is_counted=is_released and (invoice.credits is None or invoice.credits.is_counted),
        advance_used=sum((link.advance_used for link in links), ZERO),
        advance_deducted=sum((link.advance_deducted for link in links), ZERO),
        number_key=number_key(invoice.number),
        year=invoice.issue_date.year,
    )
    if invoice.is_held and invoice.payments.filter(reversed_at=None, credit_note=None).exists():
        yield "it is held, and yet it has been paid"
    yield from ledger_faults(invoice, position_of(invoice))
    yield from note_faults(invoice)


def _billing_faults(order: PurchaseOrder) -> Iterator[str]:
    if any(each.used > max(each.billed, ZERO) for each in advances_on([order.pk]).values()):
        yield "its invoices use more of an advance than was billed"

    billed = billed_on([order])
    for line in order.line_list:
        yield from mismatches(
            line,
            f"line {line.position} ",
            invoiced_quantity=billed[line.pk].quantity,
            invoiced_net=billed[line.pk].net,
        )

    yield from mismatches(
        order,
        invoiced_shipping=shipping_billed_on([order])[order.pk],
        has_held_invoices=held(of_order(Invoice.objects.all(), order)).exists(),
    )

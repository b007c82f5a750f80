"""An invoice's page and its files."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from foundation.files.downloads import download
from foundation.notes.queries import attachment_on
from foundation.records.queries import find
from foundation.ui.notes import NoteForm
from invoices.models import Discrepancy, Invoice, InvoiceLine
from invoices.queries.advances import advance_remarks
from invoices.queries.budgeting import budget_warnings
from invoices.queries.earlier import billed_earlier
from invoices.queries.invoices import get_invoice, invoices_visible_to
from invoices.views.overview import Overview
from invoices.views.timeline import timeline_of
from organization.views.session import actor_of
from procurement.models import PurchaseOrder
from procurement.progress import needs_receipt

LINES_PER_PAGE = 500


@dataclass(frozen=True, slots=True)
class ComparedLine:
    """The order and its figures are None for a line that names no order line."""

    line: InvoiceLine
    discrepancies: list[Discrepancy]
    order: PurchaseOrder | None = None
    invoiced_before: Decimal | None = None
    needs_receipt: bool = False


def invoice_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    invoice = get_invoice(pk, actor=actor)
    overview, events = Overview(invoice, actor), timeline_of(invoice)
    lines = _compared(invoice, overview.orders)

    context = {
        "invoice": invoice,
        "overview": overview,
        "page": Paginator(lines, LINES_PER_PAGE).get_page(request.GET.get("page")),
        "events": events,
        "budget_warnings": budget_warnings(invoice),
        "files": [
            file for each in events[::-1] if each.note for file in each.note.attachments.all()
        ],
        "remarks": advance_remarks(invoice),
        "note_form": NoteForm(),
    }
    with timezone.override(invoice.company.zone):
        return render(request, "invoices/detail.html", context)


def attachment_file(request: HttpRequest, pk: UUID, attachment_id: UUID) -> HttpResponseBase:
    attachment = attachment_on(find(invoices_visible_to(actor_of(request)), pk), attachment_id)
    return download(attachment.file.open("rb"), attachment.name)


def _compared(invoice: Invoice, orders: list[PurchaseOrder]) -> list[ComparedLine]:
    orders_by_id, before = {order.pk: order for order in orders}, billed_earlier(invoice)
    at_line = defaultdict(list)
    for discrepancy in invoice.discrepancies:
        at_line[discrepancy.line].append(discrepancy)

    def compare(line: InvoiceLine) -> ComparedLine:
        if (ordered := line.order_line) is None:
            return ComparedLine(line, at_line[line.position])
        order = orders_by_id[ordered.order_id]
        quantity = before[ordered.pk].quantity
        return ComparedLine(
            line, at_line[line.position], order, quantity, needs_receipt(ordered, order)
        )

    return [compare(line) for line in invoice.line_list]

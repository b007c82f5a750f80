"""Recording a receipt or a return against an order."""

from contextlib import nullcontext
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from foundation.errors import Conflict, Invalid
from foundation.money.parts import worth
from foundation.money.rounding import ZERO
from foundation.money.typed import typed_number
from foundation.notes.services import prepared_note
from foundation.records.queries import find, not_found
from foundation.ui.doubts import ask_first
from foundation.ui.editing import posted
from foundation.ui.submissions import posted_version, submit_once
from organization.access import Actor
from organization.roles import Permission
from organization.views.session import actor_of
from procurement import lifecycle
from procurement.forms.receipts import ReceiptForm
from procurement.lifecycle import Action
from procurement.models import Kind, OrderLine, PurchaseOrder, Receipt, ReceiptKind
from procurement.progress import to_receive
from procurement.queries.orders import get_order
from procurement.queries.receipts import arrivals_of, receipts_visible_to
from procurement.receiving.building import build_receipt
from procurement.receiving.inputs import ReceiptInput
from procurement.receiving.limits import quantities_of
from procurement.services.receipts import record_receipt


@dataclass(frozen=True, slots=True)
class OpenLine:
    """A line on the form. `rest` is what is outstanding, or for a return what could go back."""

    line: OrderLine
    rest: Decimal
    # For a service: what the rest is worth, without tax.
    amount: Decimal | None

    @property
    def rest_as_typed(self) -> str:
        return typed_number(self.rest)


def receipt_form(request: HttpRequest, pk: UUID, kind: ReceiptKind) -> HttpResponse:
    actor = actor_of(request, Permission.RECEIVE)
    order = get_order(pk, actor=actor)
    receipt = _named_receipt(request, order) if kind == ReceiptKind.RETURN else None
    form = ReceiptForm(posted(request), order=order, kind=kind, receipt=receipt)

    if not form.is_bound:
        lifecycle.require(order, Action.RETURN if form.is_return else Action.RECEIVE, actor)
        return _page(request, form)

    try:
        return _record(request, actor, form)
    except (Invalid, Conflict) as refusal:
        form.show(refusal)
        if request.FILES and not form.has_error("files"):
            form.add_error("files", _("Choose the files again: a browser cannot keep them."))
        return _page(request, form, status=refusal.status)


@require_POST
def receive_everything(request: HttpRequest, pk: UUID) -> HttpResponse:
    def act() -> str:
        # With the version, "everything" is what the page showed.
        version = posted_version(request)
        receipt = record_receipt(pk, ReceiptInput(), actor=actor_of(request), version=version)
        return receipt.get_absolute_url()

    return submit_once(request, act, _("Everything outstanding is received."))


def _named_receipt(request: HttpRequest, order: PurchaseOrder) -> Receipt | None:
    if not (text := request.GET.get("receipt")):
        return None
    try:
        return find(arrivals_of(order), UUID(text))
    except ValueError:
        raise not_found(Receipt) from None


def _record(request: HttpRequest, actor: Actor, form: ReceiptForm) -> HttpResponse:
    data, problems = form.read()
    if problems:
        try:
            build_receipt(form.order, data)
        except Invalid as error:
            problems += error.problems
        raise Invalid(problems)

    files = request.FILES.getlist("files")
    with prepared_note("", files) if files else nullcontext() as note:

        def act() -> str:
            ask_first(form, list(form.doubts()))
            return record_receipt(form.order.pk, data, actor=actor, note=note).get_absolute_url()

        done = _("The return is recorded.") if form.is_return else _("The receipt is recorded.")
        return submit_once(request, act, done)


def _page(request: HttpRequest, form: ReceiptForm, status: int = 200) -> HttpResponse:
    state: dict[str, Any] = {
        "rows": form.rows,
        "problems": [{"path": each.path, "message": each.message} for each in form.row_problems],
    }
    context = {
        "order": form.order,
        "form": form,
        "lines": _open_lines(form),
        "state": state,
        "earlier": list(receipts_visible_to(actor_of(request)).filter(order=form.order)),
    }
    return render(request, "procurement/receipts/form.html", context, status=status)


def _open_lines(form: ReceiptForm) -> list[OpenLine]:
    """What is outstanding comes first. A full line stays, since a tolerance may allow more."""
    order = form.order
    typed = {row["order_line"] for row in form.rows if "order_line" in row}
    came = quantities_of(form.receipt) if form.receipt else None

    def rest(line: OrderLine) -> Decimal:
        if came is not None:
            return min(came.get(line, ZERO), line.received_quantity)
        return line.received_quantity if form.is_return else to_receive(line, order)

    def is_open(line: OrderLine) -> bool:
        if form.is_return:
            return rest(line) > 0
        return line.quantity > 0 and line.unit_price >= 0 and not line.is_closed

    lines = [line for line in order.line_list if is_open(line) or str(line.pk) in typed]
    found = [_open_line(line, order, rest(line), is_return=form.is_return) for line in lines]
    return sorted(found, key=lambda each: not each.rest)


def _open_line(
    line: OrderLine, order: PurchaseOrder, rest: Decimal, *, is_return: bool
) -> OpenLine:
    if line.net <= 0 or (line.sku_id and order.kind != Kind.SERVICES):
        return OpenLine(line, rest, None)

    received = worth(line.net, line.quantity, line.received_quantity, order.currency)
    if not is_return:
        return OpenLine(line, rest, line.net - received)

    kept = worth(line.net, line.quantity, line.received_quantity - rest, order.currency)
    return OpenLine(line, rest, received - kept)

"""The form that enters or corrects an invoice, and the previews that its script asks for."""

import json
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from foundation.errors import Conflict, Invalid, Problem, Stale
from foundation.money.formats import format_amount, format_money
from foundation.money.typed import typed_number
from foundation.notes.services import NoteDraft, prepared_note
from foundation.records.queries import CodeIndex, find
from foundation.ui.doubts import ask_first, date_doubts
from foundation.ui.submissions import posted_version, submit_once
from invoices.forms.editor import InvoiceEditor
from invoices.forms.prefill import line_facts, order_rows
from invoices.models import Invoice, InvoiceKind
from invoices.queries.advances import room_for_advance
from invoices.queries.duplicates import duplicate_of
from invoices.queries.invoices import get_invoice, invoices_visible_to, needs_linking, orders_of
from invoices.queries.originals import next_in_inbox
from invoices.queries.worklists import orders_to_bill
from invoices.services.entry import correct_invoice, enter_invoice
from invoices.views.inbox import onward_from
from invoices.views.originals import original_context
from organization.access import Actor
from organization.models import TaxCode
from organization.queries import choose_company, companies_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.forms.editor import is_of_a_line
from procurement.forms.header import code_choices
from procurement.models import PurchaseOrder
from procurement.queries.orders import orders_visible_to
from vendors.queries import vendors_visible_to

MAX_OFFERED = 200
# Saving needs these, and a preview does not.
_LATER = (("number",), ("issue_date",))


def invoice_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.ENTER_INVOICES)
    if request.method != "POST":
        return _first_page(request, actor, pk)

    editor = _posted(request, actor, pk)
    file = editor.header.cleaned_data.get("attachment")
    try:
        with prepared_note("", [file]) if file else nullcontext() as note:
            return submit_once(request, lambda: _save(request, editor, note))
    except (Invalid, Conflict, Stale) as refusal:
        editor.show(refusal)
        return _page(request, editor, posted_version(request), status=400)


@require_POST
def invoice_preview(request: HttpRequest, pk: UUID | None = None) -> JsonResponse:
    """Live totals and the match, from the same code that saving runs."""
    editor = _posted(request, actor_of(request, Permission.ENTER_INVOICES), pk)
    try:
        preview = editor.preview()
    except Invalid as refusal:
        return JsonResponse(_verdict(editor.problems_with(refusal.problems)))

    invoice = preview.invoice
    answer = {"orders": [_order_entry(each) for each in _further_orders(editor.actor, invoice)]}
    problems = [each for each in editor.problems_with(preview.problems) if each.path not in _LATER]
    if problems or preview.match is None:
        return JsonResponse(answer | _verdict(problems))

    found = preview.match.discrepancies
    duplicate = duplicate_of(invoice)
    context = {
        "invoice": invoice,
        "discrepancies": found,
        "duplicate": duplicate,
        "may_see_duplicate": duplicate and editor.actor.works_for(duplicate.company_id),
    }
    lines = [
        {
            "net": format_amount(line.net, invoice.currency),
            "quantity": typed_number(line.quantity),
        }
        for line in invoice.line_list
    ]
    return JsonResponse(
        answer
        | {
            "verdict": render_to_string("invoices/form/verdict.html", context),
            "totals": render_to_string("invoices/totals.html", context),
            "lines": lines,
            "marks": [[each.line - 1, each.message] for each in found if each.line],
        }
    )


@require_POST
def order_prefill(request: HttpRequest, pk: UUID | None = None) -> JsonResponse:
    """The rows that one more order brings."""
    actor = actor_of(request, Permission.ENTER_INVOICES)
    order = find(orders_visible_to(actor), _id_in(request.POST, "added"))
    blank, _orders = _subject(_posted(request, actor, pk))
    return JsonResponse({"rows": order_rows(blank, order), "facts": line_facts(blank, [order])})


def _first_page(request: HttpRequest, actor: Actor, pk: UUID | None) -> HttpResponse:
    if pk is None:
        return _page(request, InvoiceEditor.for_new(*_asked_for(request, actor), actor=actor), 0)

    invoice = get_invoice(pk, actor=actor)
    if not invoice.is_held:
        messages.info(request, _("Only what is held can be corrected. Void it and enter it again."))
        return redirect(invoice)
    return _page(request, InvoiceEditor.for_stored(invoice, actor=actor), invoice.version)


def _asked_for(request: HttpRequest, actor: Actor) -> tuple[Invoice, list[PurchaseOrder]]:
    """A blank invoice for the order, the corrected invoice or the vendor that the address names."""
    query = request.GET
    if "credits" in query:
        corrected = get_invoice(_id_in(query, "credits"), actor=actor)
        return _following(corrected, kind=InvoiceKind.CREDIT_NOTE, credits=corrected)
    if "replaces" in query:
        original = get_invoice(_id_in(query, "replaces"), actor=actor)
        return _following(original, replaces=original)

    is_credit = query.get("kind") == InvoiceKind.CREDIT_NOTE
    blank = Invoice(kind=InvoiceKind.CREDIT_NOTE if is_credit else InvoiceKind.INVOICE)
    if "order" in query:
        order = find(orders_visible_to(actor), _id_in(query, "order"))
        blank.company, blank.vendor = order.company, order.vendor
        blank.is_advance = "advance" in query
        return blank, [order]

    code = query.get("vendor")
    blank.vendor = CodeIndex(vendors_visible_to(actor), [code]).get(code)
    blank.company = companies_of(actor).first() or choose_company(actor)
    return blank, []


def _following(earlier: Invoice, **fields: Any) -> tuple[Invoice, list[PurchaseOrder]]:
    blank = Invoice(company=earlier.company, vendor=earlier.vendor, **fields)
    blank.is_advance = earlier.is_advance
    return blank, orders_of(earlier)


def _id_in(data: Any, name: str) -> UUID:
    """What is no id names no record, and is not found like any other."""
    try:
        return UUID(data.get(name, ""))
    except ValueError:
        return UUID(int=0)


def _posted(request: HttpRequest, actor: Actor, pk: UUID | None) -> InvoiceEditor:
    stored = get_invoice(pk, actor=actor) if pk else None
    return InvoiceEditor.for_posted(request.POST, request.FILES, actor=actor, stored=stored)


def _save(request: HttpRequest, editor: InvoiceEditor, note: NoteDraft | None) -> str:
    if editor.problems:
        raise Invalid(editor.problems_with(editor.preview().problems))

    ask_first(editor.header, list(_doubts(editor)))
    if editor.stored:
        version = posted_version(request)
        invoice = correct_invoice(
            editor.stored.pk, editor.input, actor=editor.actor, version=version, note=note
        )
    else:
        invoice = enter_invoice(editor.input, actor=editor.actor, note=note)

    if invoice.is_held:
        messages.info(request, _("%s is saved, and held.") % invoice.title)
    else:
        messages.success(request, _("%s is saved, and matches.") % invoice.title)
    if editor.stored and needs_linking(editor.stored):
        return onward_from(invoice, editor.actor)
    return invoice.get_absolute_url()


def _doubts(editor: InvoiceEditor) -> Iterator[Problem]:
    for name in ("issue_date", "due_date"):
        day = getattr(editor.input, name)
        if day != getattr(editor.stored, name, None):
            yield from date_doubts(name, day, timezone.localdate())


def _subject(editor: InvoiceEditor) -> tuple[Invoice, list[PurchaseOrder]]:
    """What the form is about as it stands: a blank invoice of its kind, and its orders."""
    form = editor.header
    if form.is_bound:
        values = form.cleaned_data
        orders = list(values.get("orders", ()))
        credits, replaces = values.get("credits"), values.get("replaces")
    else:
        values = dict(form.initial)
        orders = list(orders_visible_to(editor.actor).filter(pk__in=values["orders"]))
        credits, replaces = (
            invoices_visible_to(editor.actor).filter(pk=values[name]).first()
            for name in ("credits", "replaces")
        )

    blank = Invoice(kind=values.get("kind", InvoiceKind.INVOICE), credits=credits)
    blank.replaces, blank.is_advance = replaces, bool(values.get("is_advance"))
    return blank, sorted(orders, key=lambda order: order.created_at)


def _page(
    request: HttpRequest, editor: InvoiceEditor, version: int, status: int = 200
) -> HttpResponse:
    blank, orders = _subject(editor)
    is_near = Q(links__order__in=orders, kind=InvoiceKind.INVOICE, voided_at=None)
    is_near |= Q(pk=blank.credits_id) | Q(pk=blank.replaces_id)
    correctable = invoices_visible_to(editor.actor).filter(is_near)
    correctable = correctable.exclude(pk=editor.stored.pk) if editor.stored else correctable
    editor.header.offer_to_correct(correctable.distinct()[:MAX_OFFERED])

    context = {
        "form": editor.header,
        "stored": editor.stored,
        "blank": blank,
        "orders": orders,
        "version": version,
        "advance_due": _advance_due(blank, orders) if not editor.stored else None,
        "lines": json.dumps(editor.rows),
        "line_problems": editor.line_problems,
        "lost_file": "attachment" in request.FILES,
        "tax_codes": code_choices(TaxCode)[1:],
        "state": {
            "facts": line_facts(blank, orders),
            "problems": _for_script(editor.line_problems),
        },
    }
    if editor.stored:
        context |= _beside_the_form(editor, editor.stored)
    return render(request, "invoices/form.html", context, status=status)


def _advance_due(blank: Invoice, orders: Sequence[PurchaseOrder]) -> Decimal | None:
    is_plain = blank.sign > 0 and not (blank.is_advance or blank.replaces)
    if is_plain and len(orders) == 1 and orders[0].advance_percent:
        return room_for_advance(orders[0])
    return None


def _beside_the_form(editor: InvoiceEditor, stored: Invoice) -> dict[str, Any]:
    context = original_context(stored)
    original = context["original"]
    if original and not stored.number:
        editor.header.ask_for_kind()
    # Where the XML has no lines, the clerk copies them from the PDF.
    if original and original.pdf and not context["stated_lines"]:
        context["document"] = None
    if needs_linking(stored):
        context["next"] = next_in_inbox(invoices_visible_to(editor.actor), after=stored)
    return context


def _further_orders(actor: Actor, invoice: Invoice) -> Sequence[PurchaseOrder]:
    if invoice.vendor is None or invoice.credits:
        return []

    orders = orders_to_bill(orders_visible_to(actor), invoice.vendor, for_credit=invoice.sign < 0)
    orders = orders.filter(company=invoice.company)
    if linked := [link.order for link in invoice.link_list]:
        orders = orders.filter(currency=linked[0].currency)
    return list(orders.exclude(pk__in=[order.pk for order in linked])[:MAX_OFFERED])


def _order_entry(order: PurchaseOrder) -> dict[str, str]:
    parts = [order.number, order.title, format_money(order.total, order.currency)]
    return {"id": str(order.pk), "number": order.number, "label": " · ".join(filter(None, parts))}


def _verdict(problems: Sequence[Problem]) -> dict[str, Any]:
    """For input that cannot be priced yet."""
    problems = Invalid(problems).problems
    return {
        "verdict": render_to_string("invoices/form/verdict.html", {"problems": problems}),
        "problems": _for_script(problems),
    }


def _for_script(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [{"path": each.path, "message": each.message} for each in problems if is_of_a_line(each)]

"""The supplier's pages. Mail scanners open links, so GET changes nothing."""

import hashlib
from collections.abc import Callable
from typing import Any

from django.core.files.storage import default_storage
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Invalid, NotFound
from foundation.files.downloads import pdf_response
from foundation.files.storage import StoreUnavailable
from foundation.idempotency.services import Answer, once
from foundation.requests.characters import check_form
from foundation.ui.editing import posted
from foundation.ui.forms import show_refusal
from portal import limits
from portal.access import behind_link
from portal.forms import DatesForm, DeclineForm, InvoiceForm, ResponseForm
from portal.queries import invoice_standings
from portal.services import check_upload_size, send_invoice
from procurement.models import Confirmation, PurchaseOrder, Status
from procurement.printing.lines import table_of
from procurement.printing.sheet import sheet_of
from procurement.queries.documents import order_pdf, pdf_name
from procurement.queries.orders import get_order
from procurement.queries.suppliers import date_changes, lines_to_deliver, standing_response
from procurement.services import responses
from procurement.suppliers import Supplier

# Also keeps the form for dates within the 1,000 fields that Django reads.
LINES_PER_PAGE = 500
# What a multipart body holds besides its file.
_ENVELOPE_BYTES = 4096


@behind_link("GET")
def order_page(request: HttpRequest, supplier: Supplier) -> HttpResponse:
    return _order_page(request, supplier)


@behind_link("GET", "POST")
def confirm(request: HttpRequest, supplier: Supplier) -> HttpResponse:
    form = ResponseForm(posted(request))
    return _respond(request, supplier, form, responses.confirm_order, "portal/confirm.html")


@behind_link("GET", "POST")
def decline(request: HttpRequest, supplier: Supplier) -> HttpResponse:
    form = DeclineForm(posted(request))
    return _respond(request, supplier, form, responses.decline_order, "portal/decline.html")


@behind_link("GET", "POST")
def dates(request: HttpRequest, supplier: Supplier) -> HttpResponse:
    order = _order_of(supplier)
    initial: dict[str, Any] = {"revision": order.revision}
    earlier = standing_response(order)
    if earlier and earlier.answer == Confirmation.DATES_PROPOSED:
        initial |= {"delivery_date": earlier.delivery_date, **earlier.line_dates}

    form = DatesForm(posted(request), lines_to_deliver(order)[:LINES_PER_PAGE], initial=initial)
    return _respond(request, supplier, form, responses.propose_dates, "portal/dates.html")


@behind_link("GET", "POST")
def invoice(request: HttpRequest, supplier: Supplier) -> HttpResponse:
    if request.method != "POST":
        return redirect(f"{supplier.link.path}#invoices")

    limits.count_use(supplier, "uploads")
    try:
        # Before the body is read, so that an outsize one never reaches the disk.
        check_upload_size(int(request.META.get("CONTENT_LENGTH") or 0) - _ENVELOPE_BYTES)
    except Invalid as refusal:
        return _order_page(request, supplier, status=413, problem=refusal.problems[0].message)

    check_form(request)
    form = InvoiceForm(request.POST, request.FILES)
    if form.is_valid():
        try:
            send_invoice(form.cleaned_data["file"], actor=supplier)
            return redirect(f"{supplier.link.path}?sent#invoices")
        except Invalid as refusal:
            show_refusal(form, refusal)

    problem = " ".join(map(str, form["file"].errors))
    return _order_page(request, supplier, status=400, problem=problem, invoice_form=form)


@behind_link("GET")
def pdf(request: HttpRequest, supplier: Supplier) -> HttpResponseBase:
    order = _order_of(supplier)
    return pdf_response(order_pdf(order), pdf_name(order))


@behind_link("GET")
def logo(request: HttpRequest, supplier: Supplier) -> HttpResponseBase:
    name = _logo_of(supplier.link.order)
    if not name:
        raise NotFound("not_found", _("The order has no logo."))
    return FileResponse(default_storage.open(name), filename="logo.png")


def _respond(
    request: HttpRequest,
    supplier: Supplier,
    form: ResponseForm,
    service: Callable[..., None],
    template: str,
) -> HttpResponse:
    def act() -> Answer:
        service(actor=supplier, **form.arguments())
        # Without the address to go to next, which is stored and would hold the token.
        return Answer(status=302)

    check_form(request)
    if form.is_valid():
        limits.count_use(supplier, "responses")
        try:
            # Each drawing of a form has a token of its own, so only a true repeat has this key.
            key = _digest(request)
            once(act, user_id=supplier.link.pk, key=key, fingerprint=key)
            return redirect(supplier.link.path)
        except Conflict as refusal:
            return _order_page(request, supplier, status=409, problem=refusal.message)
        except Invalid as refusal:
            form.show(refusal)

    order = _order_of(supplier)
    if order.status != Status.ORDERED:
        return redirect(supplier.link.path)

    form.initial["revision"] = order.revision
    context = {**_heading(supplier, order), "form": form, "delivery_date": order.delivery_date}
    return render(request, template, context, status=400 if form.is_bound else 200)


def _order_page(
    request: HttpRequest, supplier: Supplier, *, status: int = 200, **extra: Any
) -> HttpResponse:
    """The template gets what is printed, and never the order itself."""
    order = _order_of(supplier)
    table, response = table_of(order), standing_response(order)
    rows = list(zip(table.rows, (line.is_closed for line in order.line_list), strict=True))

    context = {
        **_heading(supplier, order),
        "order_status": order.status,
        "is_complete": order.closed_itself,
        "heading": table.heading,
        "has_discounts": any(row.discount for row in table.rows),
        "has_tax": any(row.tax for row in table.rows),
        "page": Paginator(rows, LINES_PER_PAGE).get_page(request.GET.get("page")),
        "answer": response.answer if response else Confirmation.UNCONFIRMED,
        "answered_at": response.created_at if response else None,
        # What a buyer noted about a phone call is internal.
        "response": response if response and response.link_id else None,
        "changes": date_changes(order, response) if response else [],
        "form": ResponseForm(initial={"revision": order.revision}),
        "invoices": invoice_standings(order),
        "invoice_form": InvoiceForm(),
        "max_megabytes": limits.MAX_UPLOAD_MEGABYTES,
        "has_sent": "sent" in request.GET,
        **extra,
    }
    with timezone.override(order.company.zone):
        return render(request, "portal/order.html", context, status=status)


def _heading(supplier: Supplier, order: PurchaseOrder) -> dict[str, Any]:
    return {
        "sheet": sheet_of(order),
        "home": supplier.link.path,
        "expires_at": supplier.link.expires_at,
        "has_logo": bool(_logo_of(order)),
    }


def _order_of(supplier: Supplier) -> PurchaseOrder:
    return get_order(supplier.link.order_id, actor=supplier)


def _logo_of(order: PurchaseOrder) -> str:
    name = order.issuer.logo
    try:
        return name if name and default_storage.exists(name) else ""
    except StoreUnavailable:
        return ""  # The supplier can answer the order without it.


def _digest(request: HttpRequest) -> str:
    route = request.resolver_match.url_name if request.resolver_match else ""
    return hashlib.sha256(ascii([route, sorted(request.POST.lists())]).encode()).hexdigest()

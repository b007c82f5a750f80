"""An order's page and its files."""

from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.errors import NotFound
from foundation.files.downloads import download, pdf_response, xml_response
from foundation.notes.queries import attachment_on
from foundation.records.queries import find
from foundation.ui.notes import NoteForm
from organization.views.session import actor_of
from procurement.queries.documents import order_pdf, order_ubl, pdf_name, sent_pdf, ubl_name
from procurement.queries.orders import get_order, orders_visible_to
from procurement.views.overview import Overview
from procurement.views.timeline import mail_events, timeline_of

LINES_PER_PAGE = 500


def order_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = actor_of(request)
    order = get_order(pk, actor=actor)
    mail = mail_events(order, actor)

    context = {
        "order": order,
        "overview": Overview(order, actor),
        "page": Paginator(order.line_list, LINES_PER_PAGE).get_page(request.GET.get("page")),
        "events": timeline_of(order, mail, actor),
        "latest_mail": next(
            (each for each in reversed(mail) if each.delivery.is_to_supplier), None
        ),
        "note_form": NoteForm(),
    }
    with timezone.override(order.company.zone):
        return render(request, "procurement/detail.html", context)


def delivery_state(request: HttpRequest, pk: UUID, delivery_id: UUID) -> HttpResponse:
    """The fragment that the page polls while a mail is under way."""
    actor = actor_of(request)
    order = find(orders_visible_to(actor), pk)
    event = next(
        (each for each in mail_events(order, actor) if each.delivery.pk == delivery_id), None
    )
    if event is None:
        raise NotFound("not_found", _("The order has no such email."))

    with timezone.override(order.company.zone):
        return render(request, "procurement/delivery.html", {"order": order, "event": event})


def order_pdf_file(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    order = get_order(pk, actor=actor_of(request))
    return pdf_response(order_pdf(order), pdf_name(order))


def order_ubl_file(request: HttpRequest, pk: UUID) -> HttpResponseBase:
    order = get_order(pk, actor=actor_of(request))
    return xml_response(order_ubl(order), ubl_name(order))


def sent_pdf_file(request: HttpRequest, pk: UUID, delivery_id: UUID) -> HttpResponseBase:
    order = find(orders_visible_to(actor_of(request)), pk)
    return pdf_response(sent_pdf(order, delivery_id), pdf_name(order))


def attachment_file(request: HttpRequest, pk: UUID, attachment_id: UUID) -> HttpResponseBase:
    attachment = attachment_on(find(orders_visible_to(actor_of(request)), pk), attachment_id)
    return download(attachment.file.open("rb"), attachment.name)

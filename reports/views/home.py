"""The home page: what needs this person now."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from approvals.queries.waiting import Show, with_documents, worklist
from foundation.mail.sending import has_mail_server
from foundation.records.counting import Count, count_up_to
from invoices.queries import invoices as invoice_queries
from invoices.queries.worklists import by_due_date, past_due
from organization.access import Actor
from organization.queries import companies_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement.models import Status
from procurement.queries.approvals import rules_visible_to
from procurement.queries.orders import late, orders_visible_to, owed_credit, unsent
from procurement.queries.receipts import expected
from procurement.queries.suppliers import with_answer
from reports.views.checklist import checklist_for
from vendors.queries import accounts_to_confirm

SHOWN = 6
MAX_COUNTED = 99


@dataclass(frozen=True, slots=True)
class Queue:
    title: str
    icon: str
    records: list[Any]
    count: Count
    url: str
    template: str = "procurement/order_rows.html"


def home(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    is_admin = actor.can(Permission.CHANGE_SETTINGS)
    context = {
        "queues": [queue for queue in _queues(actor) if queue.records],
        "recent": orders_visible_to(actor)[:SHOWN],
        "checklist": checklist_for(actor),
        "lacks_mail_server": is_admin and not has_mail_server(),
        "lacks_rules": is_admin and not rules_visible_to(actor).filter(is_active=True).exists(),
        "without_address": companies_of(actor).filter(addresses=None) if is_admin else (),
    }
    return render(request, "reports/home.html", context)


def _queues(actor: Actor) -> Iterator[Queue]:
    orders = orders_visible_to(actor)
    mine = orders.filter(created_by=actor.user)
    is_buyer = actor.can(Permission.MANAGE_ORDERS)

    if actor.can(Permission.CHANGE_SETTINGS):
        yield _approval_queue(_("Stuck approvals"), "user-x", Show.STUCK, actor)
    if actor.can(Permission.APPROVE):
        yield _approval_queue(_("To approve"), "stamp", Show.TO_APPROVE, actor)
    yield from _invoice_queues(actor)
    yield from _receiving_queues(actor, orders)
    yield _queue(
        _("Rejected"), "circle-x", mine.filter(status=Status.REJECTED), "show=mine&status=rejected"
    )

    if is_buyer:
        yield _queue(
            _("Not delivered to the supplier"), "mail-warning", unsent(orders), "show=unsent"
        )
        yield _queue(
            _("To place"), "send", orders.filter(status=Status.APPROVED), "status=approved"
        )
    yield from _answer_queues(orders if is_buyer else mine)
    overdue = late(orders if is_buyer else mine).order_by("delivery_date")
    yield _queue(_("Late"), "clock-alert", overdue, "show=late")

    yield _queue(
        _("My drafts"), "pencil", mine.filter(status=Status.DRAFT), "show=mine&status=draft"
    )
    yield _approval_queue(_("Waiting for others"), "hourglass", Show.MINE, actor)


def _approval_queue(title: str, icon: str, show: Show, actor: Actor) -> Queue:
    queue = _queue(title, icon, worklist(show, actor), "")
    return replace(
        queue,
        records=with_documents(queue.records),
        url=f"{reverse('approvals:list')}?show={show}",
        template=f"approvals/{show}_rows.html",
    )


def _answer_queues(orders: QuerySet[Any]) -> Iterator[Queue]:
    for answer, title, icon in [
        ("declined", _("Declined by the supplier"), "circle-x"),
        ("dates_proposed", _("New dates proposed"), "calendar-clock"),
        ("unconfirmed", _("Not confirmed by the supplier"), "mail-question-mark"),
    ]:
        waiting = with_answer(orders, answer).order_by("ordered_at")
        yield _queue(title, icon, waiting, f"show={answer}")


def _invoice_queues(actor: Actor) -> Iterator[Queue]:
    def queue(title: str, icon: str, invoices: QuerySet[Any], show: str) -> Queue:
        url = f"{reverse('invoices:list')}?show={show}"
        return replace(_queue(title, icon, invoices, ""), url=url, template="invoices/rows.html")

    invoices = invoice_queries.invoices_visible_to(actor)
    held = invoice_queries.held(invoices)
    if actor.can(Permission.ENTER_INVOICES):
        inbox = invoice_queries.inbox(invoices)
        yield queue(_("Inbox"), "inbox", inbox, "inbox")
        yield queue(_("Held invoices"), "triangle-alert", held.exclude(pk__in=inbox), "held")

    if actor.can(Permission.PAY):
        overdue = past_due(invoices)
        to_pay = by_due_date(invoice_queries.unpaid(invoices)).exclude(pk__in=overdue)
        credits = invoice_queries.unused_credits(invoices)
        yield queue(_("Overdue invoices"), "clock-alert", overdue, "overdue")
        yield queue(_("To pay"), "banknote", to_pay, "to_pay")
        yield queue(_("Credits to use"), "arrow-left-right", credits, "credits")


def _receiving_queues(actor: Actor, orders: QuerySet[Any]) -> Iterator[Queue]:
    # There is no list of these to go on to, so all of them show.
    accounts = list(accounts_to_confirm(actor))
    title, template = _("Bank accounts to confirm"), "vendors/accounts/rows.html"
    yield Queue(title, "landmark", accounts, Count(len(accounts)), "", template)

    if actor.can(Permission.RECEIVE):
        due = expected(orders).order_by(F("delivery_date").asc(nulls_last=True), "number")
        yield replace(
            _queue(_("Expected deliveries"), "truck", due, ""),
            url=reverse("receipts:expected"),
            template="procurement/receipts/expected_rows.html",
        )
    if actor.can(Permission.MANAGE_ORDERS) or actor.can(Permission.ENTER_INVOICES):
        owed = _queue(_("Credit note due"), "undo-2", owed_credit(orders), "show=credit_due")
        yield replace(owed, template="procurement/credit_rows.html")


def _queue(title: str, icon: str, orders: QuerySet[Any], query: str) -> Queue:
    shown = list(orders[:SHOWN])
    count = count_up_to(orders, MAX_COUNTED) if len(shown) == SHOWN else Count(len(shown))
    return Queue(title, icon, shown, count, f"{reverse('orders:list')}?{query}")

"""The emails about an order."""

from email.utils import format_datetime
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from foundation.mail.composing import email
from foundation.mail.headers import named_address
from foundation.money.formats import format_money
from procurement.amending.difference import amendment_of, sentences_of
from procurement.amending.revising import as_amended
from procurement.cautions import cautions_of
from procurement.models import Delivery, DeliveryKind
from procurement.queries.documents import pdf_name, ubl_name

_SUBJECTS = {
    DeliveryKind.ORDER: _("Purchase order %(number)s from %(company)s"),
    DeliveryKind.CANCELLATION: _("Cancelled: purchase order %(number)s from %(company)s"),
    DeliveryKind.CLOSURE: _("Closed: purchase order %(number)s from %(company)s"),
    DeliveryKind.REACTIVATION: _("Reactivated: purchase order %(number)s from %(company)s"),
    DeliveryKind.LINE_NOTICE: _("Changed: purchase order %(number)s from %(company)s"),
    DeliveryKind.AMENDMENT_REQUEST: _("Approval needed: amendment of %(number)s, %(vendor)s"),
    DeliveryKind.AMENDMENT_APPROVED: _("Approved: amendment of %(number)s, %(vendor)s"),
    DeliveryKind.AMENDMENT_REJECTED: _("Rejected: amendment of %(number)s, %(vendor)s"),
    DeliveryKind.APPROVAL_REQUEST: _("Approval needed: %(number)s, %(total)s, %(vendor)s"),
    DeliveryKind.APPROVED: _("Approved: %(number)s, %(total)s, %(vendor)s"),
    DeliveryKind.REJECTED: _("Rejected: %(number)s, %(total)s, %(vendor)s"),
    DeliveryKind.PLACING_REQUEST: _("To check and place: %(number)s, %(total)s, %(vendor)s"),
}
_REVISED = _("Revised: purchase order %(number)s from %(company)s")


def compose(delivery: Delivery) -> EmailMessage:
    order = delivery.order
    issuer, contact = order.issuer, order.created_by or order.submitted_by
    words = {
        "number": order.number,
        "company": issuer.name,
        "vendor": order.supplier.name if order.supplier else "",
        "total": format_money(order.total, order.currency),
    }
    context = {
        **words,
        "order": order,
        "delivery": delivery,
        "contact": contact,
        "link": delivery.link.url if delivery.link and delivery.link.is_live else "",
        "url": settings.BASE_URL + order.get_absolute_url(),
        "decision_url": settings.BASE_URL + reverse("approvals:decide", args=[order.pk]),
        "cautions": _cautions(delivery),
        **_about_amendment(delivery),
    }
    is_revision = delivery.kind == DeliveryKind.ORDER and order.revision > 1
    subject = _REVISED if is_revision else _SUBJECTS[DeliveryKind(delivery.kind)]

    sender = settings.DEFAULT_FROM_EMAIL
    if not settings.FROM_EMAIL_IS_SET:
        sender = order.company.email or sender
    reply_to = contact.email if contact and contact.is_active else order.company.email

    message = email(
        subject % words,
        render_to_string(f"procurement/mail/{delivery.kind}.txt", context),
        heading=issuer.name,
        from_email=named_address(issuer.name, sender),
        to=[each.address for each in delivery.recipients if not each.is_copy],
        cc=[each.address for each in delivery.recipients if each.is_copy],
        reply_to=[reply_to] if reply_to else [],
        # The same on every attempt, so that a receiver can drop a repeat.
        headers={
            "Message-ID": f"<{delivery.pk}@{urlsplit(settings.BASE_URL).hostname}>",
            "Date": format_datetime(delivery.created_at),
        },
    )
    if delivery.document:
        with delivery.document.file.open("rb") as pdf:
            message.attach(pdf_name(order), pdf.read(), "application/pdf")
    if delivery.document and delivery.has_ubl:
        with delivery.document.ubl_file.open("rb") as ubl:
            message.attach(ubl_name(order), ubl.read(), "application/xml")
    return message


def _cautions(delivery: Delivery) -> list[str]:
    """For those who are asked to decide, about the order as their decision would leave it."""
    order = delivery.order
    if delivery.kind == DeliveryKind.AMENDMENT_REQUEST:
        amendment = amendment_of(order, order.pending_revision)
        return cautions_of(as_amended(order, amendment.change) if amendment else order)

    is_request = delivery.kind in (DeliveryKind.APPROVAL_REQUEST, DeliveryKind.PLACING_REQUEST)
    return cautions_of(order) if is_request else []


def _about_amendment(delivery: Delivery) -> dict[str, Any]:
    order = delivery.order
    is_request = delivery.kind == DeliveryKind.AMENDMENT_REQUEST
    if not is_request and delivery.kind != DeliveryKind.ORDER:
        return {}

    amendment = amendment_of(order, order.pending_revision if is_request else order.revision)
    if amendment is None:
        return {}
    return {"amendment": amendment, "changes": sentences_of(amendment, for_supplier=not is_request)}

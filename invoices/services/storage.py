"""Locking a company's payables, and storing an invoice with its lines and its audit entry."""

from collections.abc import Iterable, Mapping
from typing import Any
from uuid import UUID

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict, Problem
from foundation.money.formats import format_money
from foundation.records.queries import find, lock
from foundation.records.snapshots import ROWS, Change, Snapshot, difference
from invoices.models import Invoice, InvoiceLine, InvoiceOrder, InvoiceText
from invoices.queries.duplicates import duplicate_of
from invoices.queries.invoices import in_full, invoices_visible_to
from organization.access import Actor
from organization.models import Company
from organization.roles import Permission
from organization.services.numbers import lock_sequence
from procurement.models import PurchaseOrder
from procurement.services.storage import BATCH_SIZE, lock_order

_LINE_COLUMNS = [field.name for field in InvoiceLine._meta.concrete_fields if not field.primary_key]


class TotalsDiffer(Conflict):
    """The number is known, but this is not the same invoice again."""


def lock_payables(company: Company) -> None:
    lock_sequence(company, "payables")


def lock_invoice(
    invoice_id: UUID, *, actor: Actor, needing: Permission | None = None, version: int | None = None
) -> Invoice:
    invoices = invoices_visible_to(actor)
    lock_payables(find(invoices, invoice_id).company)
    if needing:
        actor.require(needing)
    return lock(in_full(invoices), invoice_id, version=version)


def reload(invoice_id: UUID) -> Invoice:
    """Another invoice of the company whose payables are locked."""
    return lock(in_full(invoices_visible_to(Actor.system())), invoice_id)


def lock_orders(order_ids: Iterable[UUID]) -> list[PurchaseOrder]:
    """Locked by id, and returned in the order given. The caller has checked who may see them."""
    wanted = list(dict.fromkeys(order_ids))
    locked = {pk: lock_order(pk, actor=Actor.system()) for pk in sorted(wanted)}
    return [locked[pk] for pk in wanted]


def lock_orders_of(invoice: Invoice) -> list[PurchaseOrder]:
    return lock_orders(link.order_id for link in invoice.link_list)


def add_contributor(invoice: Invoice, actor: Actor) -> None:
    if actor.user_id and str(actor.user_id) not in invoice.contributors:
        invoice.contributors = [*invoice.contributors, str(actor.user_id)]


def require_not_void(invoice: Invoice) -> None:
    if invoice.is_void:
        raise Conflict(
            "invoice_void", _("%s is void. Enter it again if it stands.") % invoice.title
        )


def require_no_duplicate(invoice: Invoice) -> None:
    other = duplicate_of(invoice)
    if other is None:
        return

    kind = Conflict
    if other.company_id != invoice.company_id:
        # Whoever enters this one may not be allowed to see that one.
        message = _("Another company has entered this number from %(vendor)s. Check the number.")
    elif (other.total, other.currency) != (invoice.total, invoice.currency):
        kind = TotalsDiffer
        message = _(
            "%(title)s from %(vendor)s, dated %(day)s, is entered already, but the totals differ: "
            "%(theirs)s there and %(ours)s here. Check the number, or enter this as its correction."
        )
    else:
        message = _(
            "%(title)s from %(vendor)s, dated %(day)s, is entered already. "
            "Check the number, or void the earlier one."
        )

    message %= {
        "title": other.title,
        "vendor": invoice.vendor,
        "day": other.issue_date,
        "theirs": format_money(other.total, other.currency),
        "ours": format_money(invoice.total, invoice.currency),
    }
    raise kind("duplicate_invoice", message, [Problem(("number",), "duplicate", message)])


def store(
    invoice: Invoice,
    before: Snapshot,
    event: str,
    *,
    actor: Actor,
    comment: str = "",
    details: Mapping[str, Any] | None = None,
) -> Change:
    """Save and log how the invoice, its lines and its links differ from `before`, if they do."""
    change = difference(before, invoice.snapshot())
    if not change:
        return change

    try:
        with transaction.atomic():
            log(invoice, event, author=actor, change=change, comment=comment, details=details)
    except IntegrityError:
        # Another company, which has a lock of its own, has just entered the same invoice.
        require_no_duplicate(invoice)
        raise

    _store_lines(invoice, change.after.get(ROWS, {}))
    if "orders" in change.after:
        if before:
            invoice.links.all().delete()
        InvoiceOrder.objects.bulk_create(invoice.link_list)
    if "orders" in change.after or InvoiceText.is_outdated_by(change):
        _store_text(invoice)
    return change


@transaction.atomic
def refresh_text(invoice_id: UUID) -> None:
    """After one of its orders has been given a new number."""
    _store_text(lock_invoice(invoice_id, actor=Actor.system()))


def _store_text(invoice: Invoice) -> None:
    numbers = InvoiceOrder.objects.filter(invoice=invoice).values_list("order__number", flat=True)
    InvoiceText.of(invoice, *numbers).store()


def _store_lines(invoice: Invoice, rows: Snapshot) -> None:
    if removed := [key for key, row in rows.items() if row is None]:
        invoice.lines.filter(pk__in=removed).delete()
    InvoiceLine.objects.bulk_create(
        [line for line in invoice.line_list if str(line.pk) in rows],
        batch_size=BATCH_SIZE,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=_LINE_COLUMNS,
    )

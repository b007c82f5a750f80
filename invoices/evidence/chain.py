"""The way back from an invoice's payments to the PDF that the supplier got."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.queries import history_of
from foundation.locales import format_day, format_moment
from foundation.money.formats import format_money, format_number
from foundation.notes.queries import notes_on
from foundation.parties.banks import spaced_account
from foundation.records.models import Record
from invoices.models import Invoice, Payment
from invoices.queries.invoices import get_invoice, invoices_visible_to, orders_of
from invoices.queries.payments import settlements_of
from invoices.views.standing import payment_kind, standing_of
from organization.access import Actor
from organization.roles import Permission
from procurement.models import Approval, Delivery, PurchaseOrder, Receipt
from procurement.queries.approvals import with_people
from procurement.queries.documents import pdf_name
from vendors.models import AccountState, BankAccount
from vendors.queries import bank_accounts_visible_to

_NEEDED = (Permission.VIEW_INVOICES, Permission.VIEW_RECEIPTS, Permission.VIEW_BANK_ACCOUNTS)
# The events that approve an order without asking anybody.
_UNASKED = ("approved_without_rule", "approval_bypassed")


@dataclass(frozen=True, slots=True)
class File:
    name: str
    url: str
    stored_as: str
    sha256: str


@dataclass(frozen=True, slots=True)
class Link:
    """One link of the chain. Its `record`, if it has one, has an audit trail of its own."""

    icon: str
    title: str
    facts: list[tuple[str, object]]
    record: Record | None = None
    files: list[File] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Chain:
    invoice: Invoice
    links: list[Link]


def chain_behind(invoice_id: UUID, *, actor: Actor) -> Chain:
    for permission in _NEEDED:
        actor.require(permission)
    invoice = get_invoice(invoice_id, actor=actor)

    with timezone.override(invoice.company.zone):
        return Chain(invoice, list(_links(invoice, actor)))


def _links(invoice: Invoice, actor: Actor) -> Iterator[Link]:
    payments = list(settlements_of(invoice))
    yield from map(_payment, payments)
    paid_to = {each.bank_account_id for each in payments if each.bank_account_id}
    yield from map(_account, bank_accounts_visible_to(actor).filter(pk__in=paid_to))

    named = {pk for each in payments for pk in (each.invoice_id, each.credit_note_id)}
    named |= {invoice.credits_id, invoice.replaces_id}
    is_related = Q(credits=invoice) | Q(replaces=invoice) | Q(pk__in=named - {None})
    for each in [invoice, *invoices_visible_to(actor).filter(is_related).exclude(pk=invoice.pk)]:
        yield _invoice(each)
        yield from _approvals(each)

    for order in orders_of(invoice):
        yield from map(_receipt, order.receipts.select_related("created_by").reverse())
        yield _order(order)
        yield from _approvals(order)
        sent = order.deliveries.exclude(document=None).select_related("document")
        yield from (_email(order, each) for each in sent)


def _payment(payment: Payment) -> Link:
    is_transfer = not payment.credit_note and not payment.invoice.is_credit
    facts: list[tuple[str, object]] = [
        (_("Date"), format_day(payment.paid_on)),
        (
            _("Discount taken"),
            payment.discount and format_money(payment.discount, payment.currency),
        ),
        (_("Paid to"), payment.bank_account or (_("Not recorded") if is_transfer else "")),
        (_("Carried over from"), payment.carried_from and payment.carried_from.invoice.title),
        (_("Credit note"), payment.credit_note),
        (_("Reference"), payment.reference),
        (_("Recorded by"), payment.created_by),
        (_("Reversed"), payment.reversal_reason),
    ]
    title = f"{payment_kind(payment)}, {format_money(payment.amount, payment.currency)}"
    return Link("banknote", title, facts, payment)


def _account(account: BankAccount) -> Link:
    """From its trail, which keeps every confirmation, also one that had to be repeated."""
    steps = {
        AccountState.PROPOSED: _("Proposed by"),
        AccountState.ACTIVE: _("Confirmed by"),
        AccountState.RETIRED: _("Retired by"),
        AccountState.REJECTED: _("Rejected by"),
    }
    facts: list[tuple[str, object]] = [
        (_("Account holder"), account.holder),
        (_("Bank code"), account.bank_code),
        (_("State"), account.get_state_display()),
        (_("Replaces"), account.replaces),
    ]

    proposer = None
    for entry in history_of(account):
        if state := entry.change.after.get("state"):
            is_alone = state == AccountState.ACTIVE and entry.user_id == proposer
            proposer = entry.user_id if state == AccountState.PROPOSED else proposer
            alone = _("No second person checked this.") if is_alone else ""
            lines = [entry.author, _at(entry.at), entry.comment, alone]
            facts.append((steps[state], "\n".join(filter(None, lines))))
    return Link("landmark", _("Bank account %s") % account, facts, account)


def _accounts_named(invoice: Invoice) -> tuple[list[str], list[str]]:
    """Those that it names, and those that it named before it was corrected."""
    ever = (each.change.after.get("bank_accounts", ()) for each in history_of(invoice))
    dropped = {number for numbers in ever for number in numbers} - {*invoice.bank_accounts}
    return [*map(spaced_account, invoice.bank_accounts)], [*map(spaced_account, sorted(dropped))]


def _invoice(invoice: Invoice) -> Link:
    named, named_before = _accounts_named(invoice)
    first = history_of(invoice).first()
    facts: list[tuple[str, object]] = [
        (_("Vendor"), invoice.vendor or invoice.seller_name),
        (_("Date"), format_day(invoice.issue_date)),
        (_("Total"), format_money(invoice.total, invoice.currency)),
        (_("Source"), invoice.get_source_display()),
        (_("Entered by"), first and first.author),
        (_("Account on the invoice"), "\n".join(named) or _("None")),
        (_("Account named before a correction"), "\n".join(named_before)),
        (_("Payee settled by"), invoice.payee_settled_by),
        (_("Replaces"), invoice.replaces and invoice.replaces.title),
        (_("Matching"), invoice.get_match_status_display()),
        (_("Status"), standing_of(invoice).label),
        (_("Discrepancies"), "\n".join(each.message for each in invoice.discrepancies)),
        (_("Accepted by"), invoice.accepted_by),
        (_("Reason"), invoice.acceptance_reason),
    ]
    return Link("receipt-text", invoice.title, facts, invoice, _attachments(invoice))


def _receipt(receipt: Receipt) -> Link:
    items = (
        f"{format_number(line.quantity)} × {line.order_line.description}"
        for line in receipt.line_list
    )
    facts: list[tuple[str, object]] = [
        (_("Date"), format_day(receipt.received_on)),
        (_("Delivery note"), receipt.delivery_note),
        (_("Recorded by"), receipt.created_by),
        (_("Items"), "\n".join(items)),
    ]
    title = f"{receipt.get_kind_display()} {receipt}"
    return Link("truck", title, facts, receipt, _attachments(receipt))


def _order(order: PurchaseOrder) -> Link:
    unasked = history_of(order).filter(action__in=_UNASKED).values_list("comment", flat=True)
    facts: list[tuple[str, object]] = [
        (_("Vendor"), order.vendor),
        (_("Date"), format_day(order.order_date)),
        (_("Total"), format_money(order.total, order.currency)),
        (_("Revision"), order.revision),
        (_("Raised by"), order.created_by),
        (_("Approved"), "\n".join([_at(order.approved_at), *unasked])),
    ]
    return Link("file-text", _("Order %s") % order, facts, order, _attachments(order))


def _approvals(document: Invoice | PurchaseOrder) -> Iterator[Link]:
    for approval in with_people(Approval.objects.filter(record_id=document.pk)):
        facts: list[tuple[str, object]] = [(_("Outcome"), approval.get_state_display())]
        for step in approval.steps.all():
            stand_in = step.on_behalf_of and _("for %s") % step.on_behalf_of
            who = " ".join(str(each) for each in (step.decided_by, stand_in) if each)
            lines = [step.get_state_display(), who, _at(step.decided_at), step.comment]
            label = _("Step %(number)d: %(rule)s") % {"number": step.number, "rule": step.rule_name}
            facts.append((label, "\n".join(filter(None, lines))))

        words = {"document": document, "revision": approval.revision}
        amended = _("Approval of %(document)s, revision %(revision)d")
        title = amended if approval.revision > 1 else _("Approval of %(document)s")
        yield Link("stamp", title % words, facts)


def _email(order: PurchaseOrder, delivery: Delivery) -> Link:
    document = delivery.document
    assert document
    name = pdf_name(order, document.revision)
    url = reverse("orders:sent_pdf", args=[order.pk, delivery.pk])
    files = [File(name, url, str(document.file), document.sha256)]
    if delivery.has_ubl:
        ubl = f"{name.removesuffix('.pdf')}.xml"
        files.append(File(ubl, "", str(document.ubl_file), document.ubl_sha256))

    facts: list[tuple[str, object]] = [
        (_("To"), "\n".join(each.address for each in delivery.recipients)),
        (_("State"), delivery.get_state_display()),
        (_("Time"), _at(delivery.finished_at)),
        (_("Revision"), document.revision),
    ]
    return Link("mail", _("Email of %s to the supplier") % order, facts, files=files)


def _attachments(record: Invoice | PurchaseOrder | Receipt) -> list[File]:
    page = record.get_absolute_url()
    return [
        File(each.name, f"{page}attachments/{each.pk}/", str(each.file), each.sha256)
        for note in notes_on(record)
        for each in note.attachments.all()
    ]


def _at(moment: datetime | None) -> str:
    return format_moment(timezone.localtime(moment)) if moment else ""

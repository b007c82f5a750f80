"""Saying where an invoice is paid, when its own account cannot be."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.services import log, logged
from foundation.errors import Invalid
from foundation.parties.banks import compact_account
from foundation.records.comments import clean_comment
from foundation.records.queries import find
from invoices.models import Invoice
from invoices.queries.accounts import ending
from invoices.queries.invoices import invoices_visible_to
from invoices.queries.payee import (
    is_first_person,
    payee_of,
    settling_obstacle,
    was_held_for_its_account,
)
from invoices.services.storage import lock_invoice
from organization.access import Actor
from organization.roles import Permission
from vendors.models import BankAccount
from vendors.services.banking import propose_bank_account


@transaction.atomic
def settle_payee(
    invoice_id: UUID,
    *,
    actor: Actor,
    reason: str,
    bank_account: UUID | None = None,
    version: int | None = None,
) -> Invoice:
    """Choose a confirmed account. With none, it is paid without a transfer, as by check."""
    invoice = lock_invoice(
        invoice_id, actor=actor, needing=Permission.CONFIRM_BANK_ACCOUNTS, version=version
    )
    payee = payee_of(invoice)
    if refusal := settling_obstacle(invoice, payee, actor):
        raise refusal
    reason = clean_comment(reason, "reason", required=True)

    account = next((each for each in payee.choices if each.pk == bank_account), None)
    if bank_account and account is None:
        message = _("This is not a confirmed account of the vendor.")
        raise Invalid.field("bank_account", "unknown", message)

    details = _details(account, is_alone=is_first_person(invoice, payee, actor))
    with logged(invoice, "payee_settled", author=actor, comment=reason, details=details):
        invoice.payee_account = account
        invoice.payee_settled_by, invoice.payee_settled_at = actor.user, timezone.now()
    return invoice


def propose_named_account(invoice_id: UUID, *, actor: Actor, number: str) -> BankAccount:
    """Propose an IBAN that the invoice names. A second person has yet to confirm it."""
    invoice = find(invoices_visible_to(actor), invoice_id)
    actor.require(Permission.PROPOSE_BANK_ACCOUNTS)

    number = compact_account(number)
    if invoice.vendor is None or number not in payee_of(invoice).unconfirmed:
        message = _("This is not an unconfirmed account on an invoice of a known vendor.")
        raise Invalid.field("number", "unknown", message)
    return propose_bank_account(BankAccount(vendor=invoice.vendor, number=number), actor=actor)


def note_payee_of_accepted(invoice: Invoice, *, actor: Actor) -> None:
    """Accepting an invoice does not confirm its account, and the trail says what is paid."""
    if not was_held_for_its_account(invoice):
        return

    is_alone = str(invoice.accepted_by_id) in invoice.contributors
    details = _details(payee_of(invoice).account, is_alone=is_alone)
    log(invoice, "account_not_confirmed", author=actor, details=details)


def _details(account: BankAccount | None, *, is_alone: bool) -> dict[str, object]:
    return {"account": ending(account.number) if account else "", "without_second_person": is_alone}

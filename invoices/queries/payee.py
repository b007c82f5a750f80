"""The account that an invoice is paid to. It is only ever one that has been confirmed.

docs/paying.md states the rules in words.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from uuid import UUID

from django.db import models
from django.utils.translation import gettext as _

from foundation.errors import Conflict, Forbidden, Refusal
from foundation.parties.banks import spaced_account
from invoices.models import Code, Invoice
from invoices.queries.accounts import AccountHistory, account_histories, ending, spellings
from invoices.queries.withholding import is_owed
from organization.access import Actor
from organization.roles import Permission
from vendors.models import AccountState, BankAccount

Histories = Sequence[AccountHistory]


class Basis(models.TextChoices):
    """Why the payee is what it is."""

    NAMED = "named"
    REPLACEMENT = "replacement"
    ON_FILE = "on_file"
    SETTLED = "settled"
    # Whoever pays chooses among several confirmed accounts.
    SEVERAL = "several"
    NO_ACCOUNT = "no_account"
    # Nothing can be paid until a second person has acted.
    UNSETTLED = "unsettled"


@dataclass(frozen=True, slots=True)
class Payee:
    basis: Basis
    account: BankAccount | None = None
    # What a reader of the invoice would not expect. It gives only the end of an account on file.
    remark: str = ""
    # The numbers on the invoice that are not confirmed accounts of its vendor.
    unconfirmed: tuple[str, ...] = ()
    # The accounts that a payment on that day may name: those in force then, or now.
    choices: tuple[BankAccount, ...] = ()
    # All of the vendor's accounts.
    histories: Histories = ()

    @property
    def account_id(self) -> UUID | None:
        return self.account.pk if self.account else None

    @property
    def is_unsettled(self) -> bool:
        return self.basis == Basis.UNSETTLED


def payee_account_for(invoice: Invoice, day: date | None = None) -> BankAccount | None:
    """Refuses if the account is retired or unconfirmed. None if no single one is known."""
    payee = payee_of(invoice, day)
    if payee.is_unsettled:
        raise Conflict("payment_withheld", payee.remark)
    return payee.account


def payee_of(invoice: Invoice, day: date | None = None) -> Payee:
    return payees_of([invoice], day)[invoice.pk]


def payees_of(invoices: Sequence[Invoice], day: date | None = None) -> dict[UUID, Payee]:
    """By invoice, for a payment on `day`, or else today. At most two queries."""
    by_vendor = account_histories({each.vendor_id for each in invoices if each.vendor_id})
    return {
        each.pk: _payee_on(day, each, by_vendor[each.vendor_id] if each.vendor_id else [])
        for each in invoices
    }


def was_held_for_its_account(invoice: Invoice) -> bool:
    return any(each.code == Code.BANK_ACCOUNT for each in invoice.discrepancies)


def settling_obstacle(invoice: Invoice, payee: Payee, actor: Actor) -> Refusal | None:
    """Pages ask the same question to draw their button."""
    if refusal := actor.refusal(Permission.CONFIRM_BANK_ACCOUNTS):
        return refusal
    # Settling one that is not in doubt would let one person answer a doubt before raising it.
    if not is_owed(invoice) or payee.basis not in (Basis.UNSETTLED, Basis.SETTLED):
        message = _("%s is not a released invoice whose payee is in doubt.")
        return Conflict("wrong_status", message % invoice.title)

    if is_first_person(invoice, payee, actor) and not invoice.company.allow_self_approval:
        message = _(
            "You entered, changed or let through this invoice, or took its account out of use. "
            "Someone else in payables, or an admin, must settle the payee."
        )
        return Forbidden("own_document", message)
    return None


def is_first_person(invoice: Invoice, payee: Payee, actor: Actor) -> bool:
    """Whoever accepts a supplier's upload is the first in the company to have handled it."""
    people = set(invoice.contributors) or {str(invoice.accepted_by_id)}

    ended = [each for each in payee.histories if each.periods and not each.is_in_force]
    wanted = _wanted_by(invoice, ended)
    if not wanted and not payee.choices:
        wanted = ended
    people |= {str(each.periods[-1].ended_by) for each in wanted}
    return actor.user_id is not None and str(actor.user_id) in people


def _payee_on(day: date | None, invoice: Invoice, histories: Histories) -> Payee:
    if invoice.is_credit:
        return Payee(Basis.NO_ACCOUNT, choices=_in_force(histories))

    payee, choices = _decide(invoice, histories), _in_force(histories)
    if day and day < invoice.company.today():
        then = [each.as_of(day, invoice.company.zone) for each in histories]
        earlier = _decide(invoice, then)
        choices = tuple(dict.fromkeys([*_in_force(then), *choices]))

        # What was paid while its account was in force has to be recorded, or it is paid again.
        if earlier.account or earlier.basis == Basis.SEVERAL:
            payee = earlier
        elif not payee.is_unsettled:
            payee = Payee(Basis.NO_ACCOUNT)

    unconfirmed = _unconfirmed(invoice, histories)
    return replace(payee, unconfirmed=unconfirmed, choices=choices, histories=histories)


def _decide(invoice: Invoice, histories: Histories) -> Payee:
    if invoice.payee_settled_at and not invoice.payee_account_id:
        return Payee(Basis.SETTLED, None, _("It is to be paid without a bank transfer."))

    wanted = _wanted_by(invoice, [each for each in histories if each.periods])
    if accounts := _in_force(wanted):
        if accounts[0].pk != invoice.payee_account_id:
            return Payee(Basis.NAMED, accounts[0])
        remark = _("The payee is settled: it is paid to the account %s.")
        return Payee(Basis.SETTLED, accounts[0], remark % ending(accounts[0].number))

    return _in_place_of(wanted, histories) if wanted else _on_file(invoice, histories)


def _wanted_by(invoice: Invoice, histories: Histories) -> Histories:
    """The account that its payee was settled on, or else those that it names."""
    settled = [each for each in histories if each.account.pk == invoice.payee_account_id]
    return settled or [
        each
        for number in invoice.bank_accounts
        for each in histories
        if number in spellings(each.account)
    ]


def _in_place_of(retired: Histories, histories: Histories) -> Payee:
    words = {"old": ending(retired[0].account.number)}
    successors = _successors(retired, histories)
    if len(successors) == 1:
        remark = _(
            "The account %(old)s is no longer used. It is paid to %(new)s, which replaced it."
        )
        words["new"] = ending(successors[0].number)
        return Payee(Basis.REPLACEMENT, successors[0], remark % words)

    remark = _(
        "The account %(old)s is no longer confirmed. A second person must confirm an account "
        "that replaces it, or settle the payee."
    )
    return Payee(Basis.UNSETTLED, None, remark % words)


def _successors(retired: Histories, histories: Histories) -> tuple[BankAccount, ...]:
    """Those that say that they replace it, at any remove, or else those confirmed after it."""
    line = {each.account.pk for each in retired}
    for each in histories:
        if each.periods and each.account.replaces_id in line:
            line.add(each.account.pk)
    if declared := _in_force([each for each in histories if each.account.pk in line]):
        return declared

    ends = [each.periods[-1].end for each in histories if each.account.pk in line]
    since = max(filter(None, ends))
    return _in_force([each for each in histories if each.periods and each.periods[0].start > since])


def _on_file(invoice: Invoice, histories: Histories) -> Payee:
    """It names no account, or none that was ever confirmed."""
    accounts = _in_force(histories)
    words = {"named": ", ".join(map(spaced_account, invoice.bank_accounts))}

    if len(accounts) > 1:
        remark = _("It names none of the vendor's confirmed accounts. Choose one when you pay.")
        return Payee(Basis.SEVERAL, None, remark)
    if accounts:
        words["account"] = ending(accounts[0].number)
        remark = _("%(named)s is not confirmed. It is paid to the account on file, %(account)s.")
        return Payee(Basis.ON_FILE, accounts[0], remark % words if words["named"] else "")

    if any(each.periods for each in histories) or _is_suspect(invoice, histories):
        remark = _(
            "The vendor has no confirmed account. A second person must confirm one, or settle "
            "the payee."
        )
        return Payee(Basis.UNSETTLED, None, remark)

    remark = _("%(named)s is not confirmed. Have it confirmed before you send money to it.")
    return Payee(Basis.NO_ACCOUNT, None, remark % words if words["named"] else "")


def _is_suspect(invoice: Invoice, histories: Histories) -> bool:
    """Its account came from outside, has been doubted, or was proposed and turned down."""
    named = _wanted_by(invoice, histories)
    is_rejected = bool(named) and named[-1].account.state == AccountState.REJECTED
    came_from_outside = invoice.is_from_outside and bool(invoice.bank_accounts)
    return is_rejected or came_from_outside or was_held_for_its_account(invoice)


def _in_force(histories: Histories) -> tuple[BankAccount, ...]:
    return tuple(each.account for each in histories if each.is_in_force)


def _unconfirmed(invoice: Invoice, histories: Histories) -> tuple[str, ...]:
    known = {text for account in _in_force(histories) for text in spellings(account)}
    return tuple(number for number in invoice.bank_accounts if number not in known)

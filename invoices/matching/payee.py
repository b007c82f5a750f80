"""Whether an invoice asks for its money at an account that two people have confirmed.

A doubt about an account outlives the field that raised it. It ends when the account is confirmed
or a second person accepts the invoice, and not when the invoice is changed or typed again.
"""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of
from foundation.parties.banks import compact_account, spaced_account
from invoices.models import Code, Discrepancy, Invoice, MatchStatus, Source
from invoices.queries.accounts import ending, spellings
from invoices.queries.duplicates import number_key
from vendors.models import AccountState, BankAccount

_SEPARATOR = ", "
# The code as it stands in stored JSON, so that the database can pick out the few rows that have it.
_STORED_CODE = f'"{Code.BANK_ACCOUNT.value}"'
_VOIDS_COUNT_FOR = timedelta(366)


def payee_discrepancies(invoice: Invoice) -> Iterator[Discrepancy]:
    named, doubted = _named_by(invoice), _doubted_before(invoice)
    if not named and not doubted:
        return

    accounts = BankAccount.objects.filter(vendor=invoice.vendor) if invoice.vendor else []
    on_file = list(accounts)
    # A vendor that never had an account has none to differ from, if a clerk vouches for the paper.
    if on_file or invoice.is_from_outside:
        doubted = [*named, *doubted]

    active = [each for each in on_file if each.state == AccountState.ACTIVE]
    known = {text for each in active for text in spellings(each)}
    # An impostor can add an account and leave the true one standing, so each must be known.
    if unknown := [number for number in dict.fromkeys(doubted) if number not in known]:
        actual = _SEPARATOR.join(map(spaced_account, unknown))
        expected = ", ".join(ending(each.number) for each in active)
        message = _sentence(invoice, unknown) % actual
        yield Discrepancy(Code.BANK_ACCOUNT, message, expected, actual, invoice.amount_due)


def _sentence(invoice: Invoice, unknown: list[str]) -> str:
    """It may be forwarded to an impostor, so it does not give the right account away."""
    if set(unknown) <= set(invoice.bank_accounts):
        return _("It asks for payment to %s, which is not a confirmed account of the vendor.")
    return _(
        "This or an earlier version of it asked for payment to %s, which is not a confirmed "
        "account of the vendor."
    )


def _named_by(invoice: Invoice) -> list[str]:
    """A file still says what it said when it arrived, whatever has been typed over it."""
    if invoice.vendor is None or invoice.is_credit:
        return []

    has_arrived = invoice.source in (Source.FILE, Source.SUPPLIER) and not invoice._state.adding
    first = history_of(invoice).first() if has_arrived else None
    return [*invoice.bank_accounts, *(first.change.after["bank_accounts"] if first else ())]


def _doubted_before(invoice: Invoice) -> list[str]:
    doubted = [] if invoice._state.adding else list(_in_trail(invoice))
    if invoice.is_credit:
        return doubted

    if invoice.replaces and not invoice.replaces.payee_settled_at:
        doubted += _in_discrepancies(invoice.replaces)

    order_ids = {link.order_id for link in invoice.link_list}
    same_number, same_order = _of_voided(invoice, order_ids)
    # An invoice that names an account of its own stands or falls by that.
    if invoice.bank_accounts or not order_ids:
        return [*doubted, *same_number]

    live = _with_doubts(invoice).filter(links__order__in=order_ids, voided_at=None)
    answered: set[str] = set()
    for other in live:
        if other.match_status == MatchStatus.ACCEPTED:
            answered.update(_in_discrepancies(other))
        elif other.total == invoice.total and other.created_at <= invoice.created_at:
            same_order += _in_discrepancies(other)
    return [*doubted, *same_number, *(each for each in same_order if each not in answered)]


def _of_voided(invoice: Invoice, order_ids: set[UUID]) -> tuple[list[str], list[str]]:
    """The doubts of void invoices that ever had its vendor and number, or one of its orders."""
    since = timezone.now() - _VOIDS_COUNT_FOR
    voided = _with_doubts(invoice).filter(voided_at__isnull=False, voided_at__gte=since)
    others = {each.pk: each for each in voided.filter(payee_settled_at=None)}

    numbers, vendors, orders = set(), set(), set()
    for entry in AuditEntry.objects.filter(record_id__in=list(others)):
        values = entry.change.after
        if invoice.number and number_key(values.get("number", "")) == invoice.number_key:
            numbers.add(entry.record_id)
        if (values.get("vendor") or {}).get("id") == str(invoice.vendor_id):
            vendors.add(entry.record_id)
        if order_ids.intersection(map(UUID, values.get("orders", ()))):
            orders.add(entry.record_id)

    def doubts(ids: set[UUID]) -> list[str]:
        return [number for pk in others if pk in ids for number in _in_discrepancies(others[pk])]

    return doubts(numbers & (vendors | orders)), doubts(orders)


def _with_doubts(invoice: Invoice) -> QuerySet[Invoice]:
    others = Invoice.objects.filter(company=invoice.company_id).exclude(pk=invoice.pk)
    return others.filter(discrepancies__icontains=_STORED_CODE)


def _in_trail(invoice: Invoice) -> Iterator[str]:
    for entry in history_of(invoice).filter(content__contains=_STORED_CODE):
        found = entry.change.after.get("discrepancies", ())
        yield from _numbers(each["actual"] for each in found if each["code"] == Code.BANK_ACCOUNT)


def _in_discrepancies(invoice: Invoice) -> list[str]:
    return _numbers(each.actual for each in invoice.discrepancies if each.code == Code.BANK_ACCOUNT)


def _numbers(texts: Iterable[str]) -> list[str]:
    return [compact_account(number) for text in texts for number in text.split(_SEPARATOR)]

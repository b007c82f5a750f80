"""Recording what arrived, and what went back."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.core.files import File
from django.db import transaction
from django.db.models import Value
from django.db.models.functions import Upper
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Conflict, Invalid
from foundation.notes.models import Note
from foundation.notes.services import NoteDraft, add_note, prepared_note
from foundation.records.queries import find, lock
from foundation.records.snapshots import Change
from inventory.models import StockMovement
from organization.access import Actor
from organization.roles import Permission
from organization.services.numbers import lock_sequence, next_number
from procurement.lifecycle import Action
from procurement.models import Receipt, ReceiptKind, ReceiptLine
from procurement.queries.receipts import receipts_visible_to
from procurement.receiving.building import build_receipt, outstanding_lines
from procurement.receiving.inputs import ReceiptInput
from procurement.receiving.limits import early_return_problems, excess_problems, quantities_of
from procurement.receiving.stock import movements_of, take_from_warehouses
from procurement.services.fulfillment import count_received
from procurement.services.storage import BATCH_SIZE, lock_order

_PREFIXES = {ReceiptKind.RECEIPT.value: "GR-", ReceiptKind.RETURN.value: "RT-"}


@transaction.atomic
def record_receipt(
    order_id: UUID,
    data: ReceiptInput,
    *,
    actor: Actor,
    version: int | None = None,
    note: NoteDraft | None = None,
) -> Receipt:
    """Record a receipt or a return. `note` comes from `prepared_note`, and carries any files."""
    action = Action.RETURN if data.kind == ReceiptKind.RETURN else Action.RECEIVE
    order = lock_order(order_id, actor=actor, action=action, version=version)
    if action == Action.RECEIVE and data.lines is None and not outstanding_lines(order):
        raise Conflict("nothing_outstanding", _("%s has nothing left to receive.") % order)

    receipt = build_receipt(order, data)
    problems = list(excess_problems(receipt))
    if receipt.is_return and not problems:
        if too_early := list(early_return_problems(receipt)):
            raise Invalid(too_early)
        problems = take_from_warehouses(receipt, first_of=data.receipt)
    if problems:
        raise Conflict(problems[0].code, _("Nothing was recorded against %s.") % order, problems)

    receipt.created_by = actor.user
    _claim_number(receipt)
    log(receipt, "created", author=actor, change=Change(after=receipt.snapshot()))
    ReceiptLine.objects.bulk_create(receipt.line_list, batch_size=BATCH_SIZE)
    StockMovement.objects.bulk_create(movements_of(receipt), batch_size=BATCH_SIZE)
    if note:
        add_note(receipt, note, author=actor)

    count_received(order, quantities_of(receipt), by=receipt, actor=actor)
    return receipt


def add_receipt_note(
    receipt_id: UUID, *, actor: Actor, body: str, files: Sequence["File[Any]"] = ()
) -> Note:
    receipts = receipts_visible_to(actor)
    find(receipts, receipt_id)
    actor.require(Permission.ADD_RECEIPT_NOTES)

    with prepared_note(body, files) as draft, transaction.atomic():
        return add_note(lock(receipts, receipt_id), draft, author=actor)


def _claim_number(receipt: Receipt) -> None:
    company = receipt.company
    numbers = Receipt.objects.filter(company=company).alias(upper_number=Upper("number"))

    def is_taken(number: str) -> bool:
        return numbers.filter(upper_number=Upper(Value(number))).exists()

    # Both kinds share the numbers that callers give, so both wait for the same lock.
    lock_sequence(company, ReceiptKind.RECEIPT)
    if not receipt.number:
        receipt.number = next_number(company, receipt.kind, _PREFIXES[receipt.kind], is_taken)
    elif is_taken(receipt.number):
        message = _("%s is recorded already. Leave the number out for the next one.")
        raise Invalid.field("number", "duplicate_number", message % receipt.number)

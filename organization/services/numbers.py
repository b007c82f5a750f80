"""Document numbers."""

from collections.abc import Callable
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foundation.audit.services import log
from foundation.errors import Invalid
from foundation.records.queries import lock
from foundation.sql.prepared import prepared
from foundation.sql.writing import write
from organization.access import Actor
from organization.models import Company, NumberSequence
from organization.queries import companies_visible_to
from organization.roles import Permission

MAX_NEXT_NUMBER = 10**12


def lock_sequence(company: Company, kind: str) -> NumberSequence:
    """Hold the company's numbers of one kind until the transaction ends.

    A rollback gives the number back, which a database sequence would not, so there is no gap.
    """
    if found := _locked_sequences(company.pk, kind):
        return found[0]
    return NumberSequence.objects.select_for_update().get_or_create(company=company, kind=kind)[0]


@prepared
def _locked_sequences(company_id: UUID, kind: str) -> QuerySet[NumberSequence]:
    return NumberSequence.objects.select_for_update().filter(company=company_id, kind=kind)


def next_number(company: Company, kind: str, prefix: str, is_taken: Callable[[str], bool]) -> str:
    """The next number that no caller has already given to a document of their own."""
    sequence = lock_sequence(company, kind)
    while True:
        sequence.last += 1
        number = f"{prefix}{sequence.last:05d}"
        if not is_taken(number):
            write(sequence, "last")
            return number


@transaction.atomic
def set_next_number(company_id: UUID, kind: str, *, actor: Actor, number: int) -> None:
    """Continue from an earlier system's numbers, or start again under a new prefix."""
    actor.require(Permission.CHANGE_SETTINGS)
    company = lock(companies_visible_to(actor), company_id)
    if not 1 <= number <= MAX_NEXT_NUMBER:
        message = _("Give a number from 1 to %s.") % f"{MAX_NEXT_NUMBER:,}"
        raise Invalid.field("next_number", "out_of_range", message)

    sequence = lock_sequence(company, kind)
    details = {"kind": kind, "before": sequence.last + 1, "after": number}
    sequence.last = number - 1
    sequence.save(update_fields=["last"])

    comment = _("Next %(kind)s number: %(after)d, where it was %(before)d.") % details
    log(company, "sequence_set", author=actor, comment=comment, details=details)

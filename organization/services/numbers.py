"""Document numbers."""

from collections.abc import Callable

from organization.models import Company, NumberSequence


def lock_sequence(company: Company, kind: str) -> NumberSequence:
    """Hold the company's numbers of one kind until the transaction ends.

    A rollback gives the number back, which a database sequence would not, so there is no gap.
    """
    return NumberSequence.objects.select_for_update().get_or_create(company=company, kind=kind)[0]


def next_number(company: Company, kind: str, prefix: str, is_taken: Callable[[str], bool]) -> str:
    """The next number that no caller has already given to a document of their own."""
    sequence = lock_sequence(company, kind)
    while True:
        sequence.last += 1
        number = f"{prefix}{sequence.last:05d}"
        if not is_taken(number):
            sequence.save(update_fields=["last"])
            return number

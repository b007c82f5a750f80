"""Finding and locking records."""

from collections.abc import Iterable
from typing import Any, Generic, TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet
from django.db.models.functions import Upper
from django.utils.translation import gettext as _

from foundation.errors import NotFound, Stale
from foundation.records.models import CodedRecord, Record
from foundation.records.validation import is_storable

R = TypeVar("R", bound=Record)
C = TypeVar("C", bound=CodedRecord)


def find(records: QuerySet[R], record_id: UUID) -> R:
    try:
        return records.get(pk=record_id)
    except records.model.DoesNotExist:
        message = _("There is no such %(kind)s, or it is not yours to see.")
        raise NotFound("not_found", message % {"kind": records.model._meta.verbose_name}) from None


def lock(records: QuerySet[R], record_id: UUID, *, version: int | None = None) -> R:
    """Lock a record until the transaction ends, and load it as it now stands."""
    # Two queries: after waiting for a lock, PostgreSQL rereads the row but not those it joins.
    row = records.model._base_manager.filter(pk=record_id).order_by()
    list(row.select_for_update(no_key=True).values_list("pk"))

    record = find(records, record_id)
    if version is not None and version != record.version:
        raise Stale(record)
    return record


class CodeIndex(Generic[C]):
    """The records that some codes name, in any case, fetched in one query."""

    def __init__(self, records: QuerySet[C], codes: Iterable[str | None]) -> None:
        self.model = records.model
        wanted = {code for code in codes if code and is_storable(code)}

        spellings = {spelling for code in wanted for spelling in upper_spellings(code)}
        found: QuerySet[Any] = (
            records.alias(upper=Upper("code")).filter(Q(upper__in=spellings)).order_by()
        )
        self._exact: dict[str, C] = {record.code: record for record in found}
        self._any_case = {code.upper(): record for code, record in self._exact.items()}

    def get(self, code: str | None) -> C | None:
        return (self._exact.get(code) or self._any_case.get(code.upper())) if code else None

    def add(self, record: C) -> None:
        """Let a code name a record that will be stored together with what refers to it."""
        self._exact[record.code] = self._any_case[record.code.upper()] = record

    def all(self) -> list[C]:
        return list(self._exact.values())


def upper_spellings(text: str) -> set[str]:
    """What UPPER may give: SQLite changes ASCII only, and PostgreSQL may leave ß as it is."""
    letter_for_letter = "".join(char.upper() if len(char.upper()) == 1 else char for char in text)
    return {text.upper(), text.encode().upper().decode(), letter_for_letter}

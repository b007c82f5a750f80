"""Finding and locking records."""

from collections.abc import Iterable, Sequence
from typing import Any, Generic, Self, TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet
from django.db.models.functions import Upper
from django.db.transaction import TransactionManagementError, get_autocommit
from django.utils.translation import gettext as _

from foundation.errors import NotFound, Stale
from foundation.records.models import CodedRecord, Record
from foundation.records.validation import is_storable
from foundation.sql.prepared import prepared

R = TypeVar("R", bound=Record)
C = TypeVar("C", bound=CodedRecord)


def find(records: QuerySet[R], record_id: UUID) -> R:
    try:
        return records.get(pk=record_id)
    except records.model.DoesNotExist:
        raise not_found(records.model) from None


def not_found(model: type[Record]) -> NotFound:
    message = _("There is no such %(kind)s, or it is not yours to see.")
    return NotFound("not_found", message % {"kind": model._meta.verbose_name})


def lock(records: QuerySet[R], record_id: UUID, *, version: int | None = None) -> R:
    """Lock a record until the transaction ends, and load it as it now stands."""
    lock_row(records.model, record_id)
    record = find(records, record_id)
    if version is not None and version != record.version:
        raise Stale(record)
    return record


def lock_row(model: type[Record], record_id: UUID) -> None:
    """Load it afterwards: having waited for a lock, PostgreSQL rereads no joined row."""
    if get_autocommit():
        raise TransactionManagementError("A lock needs a transaction.")
    _locked(model._meta.pk.to_python(record_id), model=model)


@prepared
def _locked(record_id: UUID, *, model: type[Record]) -> QuerySet[Any]:
    return (
        model._base_manager.filter(pk=record_id)
        .order_by()
        .only("pk")
        .select_for_update(no_key=True)
    )


class CodeIndex(Generic[C]):
    """The records that some codes name, in any case, fetched in one query."""

    def __init__(self, records: QuerySet[C], codes: Iterable[str | None]) -> None:
        self._hold(records.model, _coded(records, _spellings(codes)))

    @classmethod
    def of(cls, model: type[C], codes: Iterable[str | None], *joined: str) -> Self:
        """Among all of a model's records, with the `joined` relations. This way is quicker."""
        index = cls.__new__(cls)
        spellings = _spellings(codes)
        index._hold(model, _all_coded(spellings, model=model, joined=joined) if spellings else ())
        return index

    def _hold(self, model: type[C], found: Iterable[C]) -> None:
        self.model = model
        self._exact = {record.code: record.current for record in found}
        self._any_case = {code.upper(): record for code, record in self._exact.items()}

    def get(self, code: str | None) -> C | None:
        return (self._exact.get(code) or self._any_case.get(code.upper())) if code else None

    def add(self, record: C) -> None:
        """Let a code name a record that will be stored together with what refers to it."""
        self._exact[record.code] = self._any_case[record.code.upper()] = record

    def all(self) -> list[C]:
        return list(self._exact.values())


def _spellings(codes: Iterable[str | None]) -> set[str]:
    wanted = {code for code in codes if code and is_storable(code)}
    return {spelling for code in wanted for spelling in upper_spellings(code)}


def _coded(records: QuerySet[Any], spellings: Iterable[str]) -> QuerySet[Any]:
    return records.alias(upper=Upper("code")).filter(Q(upper__in=spellings)).order_by()


@prepared
def _all_coded(
    spellings: Iterable[str], *, model: type[CodedRecord], joined: Sequence[str]
) -> QuerySet[Any]:
    records = model._default_manager.all()
    return _coded(records.select_related(*joined) if joined else records, spellings)


def upper_spellings(text: str) -> set[str]:
    """What UPPER may give: SQLite changes ASCII only, and PostgreSQL may leave ß as it is."""
    letter_for_letter = "".join(char.upper() if len(char.upper()) == 1 else char for char in text)
    return {text.upper(), text.encode().upper().decode(), letter_for_letter}

"""Saving and deleting master data. Each app's services add the permission and their own rules."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from django.utils.translation import gettext as _

from foundation.audit.authors import Author
from foundation.audit.services import log, log_deletion
from foundation.errors import Conflict, Invalid, Problem
from foundation.records.models import Part, Record
from foundation.records.queries import R, lock
from foundation.records.snapshots import Change, difference
from foundation.records.validation import field_problems, problems_of

# New contents for a record's `owned_relations`. One that is None stays as it is.
Owned = Mapping[str, Sequence[models.Model] | None]


@transaction.atomic
def save_record(
    record: Record, *, author: Author, owned: Owned | None = None, problems: Iterable[Problem] = ()
) -> Change:
    """Store a new or edited instance, whose `version` is the one that its editor started from."""
    is_new = record._state.adding
    before = {}
    if not is_new:
        stored = lock(type(record)._base_manager.all(), record.pk, version=record.version)
        before = stored.snapshot()
        # These move without the version, so the editor's copy of them may be old.
        for name in ("audit_head", "audit_length", *record.unaudited_fields):
            setattr(record, name, getattr(stored, name))

    if found := [*record_problems(record, owned), *problems]:
        raise Invalid(found)

    try:
        with transaction.atomic():
            record.save(force_insert=is_new)
    except IntegrityError:
        # Someone took the same code between our check and our insert.
        if found := record_problems(record, owned):
            raise Invalid(found) from None
        raise

    for name, rows in (owned or {}).items():
        if rows is not None:
            _replace(record, name, rows)

    if change := difference(before, record.snapshot()):
        log(record, "created" if is_new else "changed", author=author, change=change)
    return change


@transaction.atomic
def delete_record(
    records: models.QuerySet[R], record_id: UUID, *, author: Author, version: int | None = None
) -> R:
    """Delete a record that nothing refers to."""
    record = lock(records, record_id, version=version)
    log_deletion(record, author=author)

    try:
        type(record)._base_manager.filter(pk=record_id).delete()
    except models.ProtectedError as error:
        kinds = sorted({str(row._meta.verbose_name_plural) for row in error.protected_objects})
        message = _("%(record)s is used by %(kinds)s, so it cannot be deleted. Archive it instead.")
        raise Conflict("in_use", message % {"record": record, "kinds": ", ".join(kinds)}) from None
    return record


def record_problems(record: Record, owned: Owned | None = None) -> list[Problem]:
    """Everything that the model's own rules find wrong."""
    problems = field_problems(record)
    for field in record._meta.concrete_fields:
        if field.is_relation and not field.null and getattr(record, field.attname) is None:
            problems.append(Problem((field.name,), "required", _("This field is required.")))

    skipped = {str(problem.path[0]) for problem in problems}
    for check in (record.validate_unique, record.validate_constraints):
        try:
            check(exclude=set(skipped))
        except ValidationError as error:
            problems += map(_placed, problems_of(error))

    for name, rows in (owned or {}).items():
        problems += _part_problems(name, rows or ())
    return problems


def _placed(problem: Problem) -> Problem:
    """Django gives a constraint's error no field. Ours name theirs, as in `duplicate_code`."""
    if not problem.path and problem.code.startswith("duplicate_"):
        return problem.under(problem.code.removeprefix("duplicate_"))
    return problem


def _part_problems(name: str, rows: Sequence[models.Model]) -> Iterator[Problem]:
    seen = set()
    for index, row in enumerate(rows):
        if not isinstance(row, Part):
            return

        yield from field_problems(row, (name, index))
        if row.distinct_field:
            value = str(getattr(row, row.distinct_field)).upper()
            if value in seen:
                path = (name, index, row.distinct_field)
                yield Problem(path, "duplicate", _("An earlier row has the same value."))
            seen.add(value)


def _replace(record: Record, name: str, rows: Sequence[Any]) -> None:
    manager = getattr(record, name)
    if record._meta.get_field(name).many_to_many:
        manager.set(rows)
        return

    getattr(record, "_prefetched_objects_cache", {}).pop(name, None)
    manager.all().delete()
    for position, row in enumerate(rows, start=1):
        row.pk, row.position = None, position
        setattr(row, manager.field.name, record)
    manager.bulk_create(rows)

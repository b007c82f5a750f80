"""Making a query's plan, which is trusted only once it has given the ORM's own SQL and values."""

from collections.abc import Callable, Sequence
from datetime import timedelta, timezone
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import QuerySet
from django.db.models.query import ModelIterable
from django.utils.timezone import override

from foundation.sql.instances import can_build
from foundation.sql.plans import NoRows, Plan
from foundation.sql.signatures import NeedsOrm
from foundation.sql.tracing import traced

# A plan serves every time zone. Made in one that nobody has, it shows if it depends on the zone.
_NOBODYS_ZONE = timezone(timedelta(minutes=7))


def plan_for(
    describe: Callable[..., QuerySet[Any]], arguments: Sequence[Any], database: Any
) -> Plan | NoRows | None:
    """None if the query cannot have one. Raises NeedsOrm if these values cannot tell."""
    try:
        with override(_NOBODYS_ZONE):
            plan = _draft(traced(describe, arguments), database)
    except NeedsOrm:
        plan = None

    records = describe(*arguments)
    _refuse_other_results(records)
    if plan is None:
        return None

    try:
        sql, values = records.query.get_compiler(connection=database).as_sql()
    except EmptyResultSet:
        if isinstance(plan, NoRows):
            return plan
        raise NeedsOrm from None
    if isinstance(plan, NoRows):
        return None

    own_sql, own_values = plan.statement(arguments, database, is_padded=False)
    is_same = own_sql == sql and list(map(_comparable, own_values)) == list(
        map(_comparable, values)
    )
    return plan if is_same else None


def _draft(records: QuerySet[Any], database: Any) -> Plan | NoRows:
    if not can_build(records):
        raise NeedsOrm

    try:
        return Plan(records.query.get_compiler(connection=database))
    except EmptyResultSet:
        return NoRows()
    except Exception as error:
        # A stand-in met code that needs the value, or the rows need the ORM to build them.
        raise NeedsOrm from error


def _refuse_other_results(records: Any) -> None:
    if not issubclass(records._iterable_class, ModelIterable) or records._prefetch_related_lookups:
        raise TypeError("A prepared query gives instances, and prefetches nothing.")
    if records.query.annotation_select:
        raise TypeError("A prepared query does not annotate. Use `alias`, or the ORM's own way.")


def _comparable(value: Any) -> Any:
    """psycopg wraps JSON in objects that never compare equal."""
    return getattr(value, "obj", value)

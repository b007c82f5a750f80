"""Queries that are compiled once and run many times."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar
from uuid import UUID

from django.db.models import Model, QuerySet

from foundation.sql.instances import built_quickly
from foundation.sql.signatures import NeedsOrm, is_collection, signature_of
from foundation.sql.statements import current_database
from foundation.sql.ways import is_quick

if TYPE_CHECKING:
    from foundation.sql.plans import NoRows, Plan

M = TypeVar("M", bound=Model)

# The arguments that cost least. Any other that the ORM takes is converted by its lookup.
Value = UUID | str | int

# Beyond this, compiling is a small part of the work, and a statement is not worth keeping.
MAX_VALUES = 500


@dataclass(slots=True)
class _Compiled:
    is_known: bool = False
    plan: "Plan | NoRows | None" = None


class prepared(Generic[M]):
    """Decorates a function that returns a queryset. Calling it then gives a list of instances.

    They are the ones that the queryset itself gives. Positional arguments are values, or
    collections of them, to hand to a lookup, or text to hand to `Value`. A function that does
    anything else with one is run by the ORM each time. Keyword arguments may shape the query, and
    each combination is compiled once.

    The function must depend on nothing but its arguments: pass it today's date. Nor may it
    catch exceptions, because it is first called with stand-ins for the values.
    """

    def __init__(self, describe: Callable[..., QuerySet[M]]) -> None:
        self.describe = describe
        self.compiled = lru_cache(maxsize=256)(lambda vendor, signature: _Compiled())

    def __call__(self, *arguments: Any, **shape: Any) -> list[M]:
        values = [list(each) if isinstance(each, Iterator) else each for each in arguments]
        if is_quick():
            try:
                return self._run_quickly(values, shape)
            except NeedsOrm:
                pass
        return list(built_quickly(self.describe(*values, **shape)))

    def _run_quickly(self, arguments: Sequence[Any], shape: Mapping[str, Any]) -> list[M]:
        database = current_database()
        compiled = self.compiled(database.vendor, signature_of(arguments, shape))
        if not compiled.is_known:
            from foundation.sql.compiling import plan_for

            compiled.plan = plan_for(partial(self.describe, **shape), arguments, database)
            compiled.is_known = True

        count = sum(len(each) if is_collection(each) else 1 for each in arguments)
        if compiled.plan is None or count > MAX_VALUES:
            raise NeedsOrm
        return compiled.plan.run(arguments, database)

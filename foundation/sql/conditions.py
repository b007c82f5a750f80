"""The parts of a compiled query that depend on its arguments. Django's own lookups convert them."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import CharField, Expression, TextField, UUIDField
from django.db.models.fields.related_lookups import RelatedExact, RelatedIn
from django.db.models.lookups import Exact, In

from foundation.sql.signatures import NeedsOrm

# Holds a condition's place in the text of a statement. No SQL contains it.
GAP = "\0"

Fragment = tuple[str, Sequence[Any]]

_OWN_KINDS = {UUIDField: UUID, CharField: str, TextField: str}


class Condition(Expression):
    """Any lookup, built and compiled again for each call."""

    def __init__(self, lookup: Any, places: int | list[int]) -> None:
        super().__init__()
        self.lookup_class, self.subject, self.places = type(lookup), lookup.lhs, places

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        # Not the compiler, which belongs to one thread's connection.
        self.query = compiler.query
        return GAP, [self]

    def fill(self, arguments: Sequence[Any], database: Any, *, is_padded: bool) -> Fragment:
        sql, values = self.query.get_compiler(connection=database).compile(self._lookup(arguments))
        return sql, [_of_any_width(each) for each in values]

    def _lookup(self, arguments: Sequence[Any]) -> Any:
        places = self.places
        value = arguments[places] if isinstance(places, int) else [arguments[at] for at in places]

        lookup = self.lookup_class(self.subject, value)
        if lookup.rhs is None:
            raise NeedsOrm
        return lookup


class _Comparison(Condition):
    """`=` or `IN`, whose left side is compiled only once."""

    def __init__(self, lookup: Any, place: int, kinds: set[type]) -> None:
        super().__init__(lookup, place)
        self.lookup, self.place = lookup, place
        self.column = _column_for(lookup, kinds)

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        self.left, self.left_values = self.lookup.process_lhs(compiler, connection)
        return super().as_sql(compiler, connection)


class _Equality(_Comparison):
    def fill(self, arguments: Sequence[Any], database: Any, *, is_padded: bool) -> Fragment:
        value = self.column.get_db_prep_value(arguments[self.place], database, prepared=True)
        return f"{self.left} = %s", [*self.left_values, value]


class _Membership(_Comparison):
    def fill(self, arguments: Sequence[Any], database: Any, *, is_padded: bool) -> Fragment:
        values = self._converted(arguments, database)
        if is_padded:
            # One is repeated up to a power of two, so that a few statements serve every length.
            values += values[:1] * ((1 << (len(values) - 1).bit_length()) - len(values))

        places = ", ".join(["%s"] * len(values))
        return f"{self.left} IN ({places})", [*self.left_values, *values]

    def _converted(self, arguments: Sequence[Any], database: Any) -> list[Any]:
        if self.column:
            convert, distinct = self.column.get_db_prep_value, dict.fromkeys(arguments[self.place])
            return [convert(each, database, prepared=True) for each in distinct]

        compiler = self.query.get_compiler(connection=database)
        _sql, values = self._lookup(arguments).process_rhs(compiler, database)
        return [_of_any_width(each) for each in values]


def condition_for(lookup: Any, place: int, kinds: set[type]) -> Condition:
    """`kinds` are the types of the argument, or of its items."""
    if not lookup.bilateral_transforms:
        if type(lookup) in (In, RelatedIn):
            return _Membership(lookup, place, kinds)
        if type(lookup) in (Exact, RelatedExact) and _column_for(lookup, kinds):
            return _Equality(lookup, place, kinds)
    return Condition(lookup, place)


def _column_for(lookup: Any, kinds: set[type]) -> Any:
    """The field, if it is compared with ids or texts that a lookup would pass to it unchanged."""
    field = lookup.lhs.output_field
    while field.is_relation:
        field = field.target_field
    return field if kinds == {_OWN_KINDS.get(type(field))} else None


def _of_any_width(value: Any) -> Any:
    """Django gives an integer its column's width, and PostgreSQL refuses one that is wider."""
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else value

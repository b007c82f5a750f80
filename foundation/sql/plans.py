"""A compiled query, with gaps for the conditions that depend on its arguments."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import EmptyResultSet, FullResultSet

from foundation.sql.conditions import GAP, Condition
from foundation.sql.instances import Builder
from foundation.sql.signatures import NeedsOrm
from foundation.sql.stand_ins import StandIn
from foundation.sql.statements import executed


class Plan:
    def __init__(self, compiler: Any) -> None:
        sql, self.parameters = compiler.as_sql()
        self.texts = sql.split(GAP)
        self.builder = Builder(compiler)
        self.is_locking = compiler.query.select_for_update

    def run(self, arguments: Sequence[Any], database: Any) -> list[Any]:
        if self.is_locking and database.get_autocommit():
            raise NeedsOrm

        sql, values = self.statement(arguments, database, is_padded=True)
        with executed(database, sql, values) as cursor:
            return self.builder.build_all(cursor.fetchall(), database)

    def statement(
        self, arguments: Sequence[Any], database: Any, *, is_padded: bool
    ) -> tuple[str, list[Any]]:
        texts = iter(self.texts)
        parts, values = [next(texts)], list[Any]()

        for each in self.parameters:
            if type(each) is StandIn:
                values.append(arguments[each.argument_place])
            elif isinstance(each, Condition):
                try:
                    sql, own_values = each.fill(arguments, database, is_padded=is_padded)
                except (EmptyResultSet, FullResultSet):
                    # As for an integer beyond its column's range. The ORM rewrites the query.
                    raise NeedsOrm from None
                parts += sql, next(texts)
                values += own_values
            else:
                values.append(each)

        return "".join(parts), values


class NoRows:
    """The plan of a query that can match nothing, whatever its arguments."""

    def run(self, arguments: Sequence[Any], database: Any) -> list[Any]:
        return []

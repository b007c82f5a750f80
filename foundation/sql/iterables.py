"""What a queryset from `built_quickly` is read through."""

from collections.abc import Iterator
from typing import Any

from django.db.models.query import ModelIterable

from foundation.sql.instances import Builder, can_build
from foundation.sql.statements import current_database


class QuickIterable(ModelIterable[Any]):
    def __iter__(self) -> Iterator[Any]:
        if self.chunked_fetch or not can_build(self.queryset):
            return super().__iter__()

        database = current_database()
        compiler = self.queryset.query.get_compiler(connection=database)
        rows = [row for chunk in compiler.execute_sql() for row in chunk]
        if not rows:
            return iter(())

        try:
            builder = Builder(compiler)
        except TypeError:
            return super().__iter__()
        return iter(builder.build_all(rows, database))

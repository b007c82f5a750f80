"""Loading many rows quickly."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import connection

_POSTGRESQL_INDEXES = """
    SELECT format('DROP INDEX %%I', indexname), indexdef FROM pg_indexes
    WHERE tablename = ANY(%(tables)s) AND indexname NOT IN (SELECT conname FROM pg_constraint)
"""
# Foreign keys first, as they lean on the others. They return unchecked, which saves minutes.
_POSTGRESQL_CONSTRAINTS = """
    SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),
           format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s %%s', conrelid::regclass, conname,
                  pg_get_constraintdef(oid), CASE contype WHEN 'f' THEN 'NOT VALID' END)
    FROM pg_constraint
    WHERE contype IN ('f', 'p', 'u') AND conrelid::regclass::text = ANY(%(tables)s)
       OR contype = 'f' AND confrelid::regclass::text = ANY(%(tables)s)
    ORDER BY contype
"""


def run(statement: str, parameters: Any = None) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return cursor.fetchall() if cursor.description else []


def create_table(name: str, columns: Mapping[str, str], rows: Sequence[Sequence[Any]]) -> None:
    run(f"CREATE TABLE {name} ({', '.join(f'{key} {kind}' for key, kind in columns.items())})")
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            places = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {name} VALUES ({places})", rows)
        else:
            with cursor.copy(f"COPY {name} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
    run(f"ANALYZE {name}")


@contextmanager
def without_indexes(tables: list[str]) -> Iterator[None]:
    """Building an index afterwards is many times quicker than keeping it up row by row."""
    if connection.vendor == "sqlite":
        indexes = run("SELECT tbl_name, name, sql FROM sqlite_master WHERE type = 'index'")
        steps = [
            (f'DROP INDEX "{name}"', sql) for table, name, sql in indexes if sql and table in tables
        ]
    else:
        steps = run(_POSTGRESQL_CONSTRAINTS, {"tables": tables})
        steps += run(_POSTGRESQL_INDEXES, {"tables": tables})

    for drop, _create in steps:
        run(drop)
    yield
    for _drop, create in reversed(steps):
        run(create)

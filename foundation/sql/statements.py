"""Running SQL that will be run again."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections


def current_database() -> Any:
    """`django.db.connection` would look this up again for each attribute."""
    return connections[DEFAULT_DB_ALIAS]


@contextmanager
def executed(database: Any, sql: str, values: Sequence[Any]) -> Iterator[Any]:
    """Gives the cursor."""
    with database.cursor() as cursor:
        # Django's log of queries, in tests and while debugging, cannot show a prepared one.
        if database.vendor == "postgresql" and not database.queries_logged:
            _execute_prepared(database, cursor, sql, values)
        else:
            cursor.execute(sql, values)
        yield cursor


def _execute_prepared(database: Any, cursor: Any, sql: str, values: Sequence[Any]) -> None:
    """Django's own cursor writes values into the text, which is then planned anew each time."""
    link = database.connection
    cursor.cursor = database.Database.Cursor(link)

    # Only for now, or psycopg would keep the text of every long statement to see if it recurs.
    usual, link.prepare_threshold = link.prepare_threshold, 1
    try:
        cursor.execute(sql, values)
    finally:
        link.prepare_threshold = usual

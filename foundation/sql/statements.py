"""Running SQL that will be run again."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import count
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
    cursor.cursor = database.Database.RawCursor(link)

    # Only for now, or psycopg would keep the text of every long statement to see if it recurs.
    usual, link.prepare_threshold = link.prepare_threshold, 1
    try:
        cursor.execute(_with_numbered_places(sql), values)
    finally:
        link.prepare_threshold = usual


@lru_cache(maxsize=512)
def _with_numbered_places(sql: str) -> str:
    """PostgreSQL's own $1 for %s. psycopg would work that out anew for any long statement."""
    numbers = count(1)
    return re.sub("%[s%]", lambda found: f"${next(numbers)}" if found[0] == "%s" else "%", sql)

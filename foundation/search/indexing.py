"""The trigram index on a table of search texts, which each database builds in its own way.

A database that cannot build it finds the same documents, by reading every text.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.db import DatabaseError, migrations, transaction

from foundation.search.models import distinct_words

logger = logging.getLogger(__name__)

_BATCH_SIZE = 500

# The first statement of each fails where trigrams are not to be had.
_CREATE = {
    "postgresql": [
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        # A table that was just filled cannot be indexed while its foreign keys wait for a check.
        "SET CONSTRAINTS ALL IMMEDIATE",
        "CREATE INDEX {table}_trigrams ON {table} USING gin (text gin_trgm_ops)",
        # The planner tries a word on this many texts, to tell a rare one from a common one.
        "ALTER TABLE {table} ALTER COLUMN text SET STATISTICS 1000",
        "ANALYZE {table}",
    ],
    # Altering the table makes Django rebuild it without these triggers: add the index anew then.
    "sqlite": [
        """CREATE VIRTUAL TABLE {table}_trigrams USING fts5(
            text, content='{table}', content_rowid='id', tokenize='trigram case_sensitive 1'
        )""",
        "CREATE TRIGGER {table}_insert AFTER INSERT ON {table} BEGIN {add}; END",
        "CREATE TRIGGER {table}_update AFTER UPDATE ON {table} BEGIN {remove}; {add}; END",
        "CREATE TRIGGER {table}_delete AFTER DELETE ON {table} BEGIN {remove}; END",
        "INSERT INTO {table}_trigrams ({table}_trigrams) VALUES ('rebuild')",
    ],
}
_DROP = {
    "postgresql": ["DROP INDEX IF EXISTS {table}_trigrams"],
    "sqlite": [
        "DROP TRIGGER IF EXISTS {table}_insert",
        "DROP TRIGGER IF EXISTS {table}_update",
        "DROP TRIGGER IF EXISTS {table}_delete",
        "DROP TABLE IF EXISTS {table}_trigrams",
    ],
}
_ADD = "INSERT INTO {0}_trigrams (rowid, text) VALUES (new.id, new.text)"
_REMOVE = "INSERT INTO {0}_trigrams ({0}_trigrams, rowid, text) VALUES ('delete', old.id, old.text)"


def add_trigram_index(table: str) -> migrations.RunPython:
    words = {"table": table, "add": _ADD.format(table), "remove": _REMOVE.format(table)}

    def create(apps: Any, editor: Any) -> None:
        first, *rest = (each.format(**words) for each in _CREATE[editor.connection.vendor])
        try:
            with transaction.atomic(editor.connection.alias):
                editor.execute(first)
        except DatabaseError as error:
            logger.warning("Search will be slow, as %s has no trigram index: %s", table, error)
            return
        for statement in rest:
            editor.execute(statement)

    def drop(apps: Any, editor: Any) -> None:
        for statement in _DROP[editor.connection.vendor]:
            editor.execute(statement.format(**words))

    return migrations.RunPython(create, drop)


def fill(texts: Any, documents: Any, own: Sequence[str], *related: Sequence[str]) -> None:
    """For a migration: give every document its text. Each of `related` is one table's fields."""
    rows = documents.objects.order_by().values_list("pk", "vendor", *own).iterator(_BATCH_SIZE)
    while batch := list(islice(rows, _BATCH_SIZE)):
        more = defaultdict(list)
        for pk, text in _related_texts(documents, [row[0] for row in batch], related):
            more[pk].append(text)

        texts.objects.bulk_create(
            texts(document_id=pk, vendor_id=vendor_id, text=distinct_words([*values, *more[pk]]))
            for pk, vendor_id, *values in batch
        )


def _related_texts(
    documents: Any, ids: list[Any], related: Sequence[Sequence[str]]
) -> Iterator[tuple[Any, str]]:
    for fields in related:
        for pk, *values in documents.objects.filter(pk__in=ids).values_list("pk", *fields):
            yield pk, " ".join(filter(None, values))

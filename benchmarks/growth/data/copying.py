"""One INSERT … SELECT a table, written from its model, so that new columns and tables follow.

In the SQL, `t` is an original row, `c` is the copy's plan and `i` its item.
"""

from functools import cached_property
from typing import Any

from django.db import connection, models

from benchmarks.growth.data import originals, plan, stories, texts
from benchmarks.growth.data.originals import Model
from benchmarks.growth.data.tables import run
from foundation.audit.models import AuditEntry
from inventory.models import Sku
from organization.models import CostCenter, User
from vendors.models import Vendor

# A copy's numbered rows take the ids from its slot times this, so that ids rise with time.
ID_STRIDE = 10_000
# The values before and after are most of an installation's bytes, and only one page reads them.
FULLY_AUDITED = 10_000
# Later copies have their first entry alone, which saves a third of all rows.
AUDITED = 100_000
_NO_CHANGE = '{"before": {}, "after": {}, "details": {}}'


class Copier:
    def __init__(self) -> None:
        self.is_sqlite = connection.vendor == "sqlite"
        labels = {label for (label,) in run(f"SELECT DISTINCT model FROM {originals.TABLE}")}
        labels -= {each._meta.label for each in texts.MODELS}
        self.models = [each for each in originals.copied_models() if each._meta.label in labels]

        author = User.objects.get(email="buyer@example.com")
        self.stand_in_keys = {
            Vendor.objects.get(code=stories.VENDOR_CODE).pk.hex: "c.vendor",
            CostCenter.objects.get(code=stories.COST_CENTER).pk.hex: "c.cost_center",
            author.pk.hex: "c.author",
        }
        # What to look for in the originals, then in SQL the whole stand-in and its replacement.
        name = "CASE WHEN t.growth_story % 4 = 1 THEN i.service ELSE i.name END"
        self.stand_in_texts = [
            _numbered(stories.OUR_NUMBER, "t.growth_story", "c.our_number"),
            _numbered(stories.THEIR_NUMBER, "t.growth_story", "c.their_number"),
            _numbered(stories.ITEM_CODE, "t.growth_item", "i.code"),
            _numbered(stories.ITEM_NAME, "t.growth_item", name),
            _plain(stories.TITLE, "c.title"),
            _plain(stories.VENDOR_CODE, "c.vendor_code"),
            _plain(stories.VENDOR_NAME, "c.vendor_name"),
            _plain(author.name, "c.author_name"),
            _plain(author.email, "c.author_email"),
        ]

    @cached_property
    def original_keys(self) -> set[str]:
        return {key for (key,) in run(f"SELECT row_key FROM {originals.TABLE}")}

    def statement(self, model: Model) -> str:
        """Ask while the table has its indexes. The statement itself needs none."""
        table, key = model._meta.db_table, model._meta.pk
        run(f"""
            CREATE TEMPORARY TABLE original_{table} AS
            SELECT t.*, o.story AS growth_story, o.item AS growth_item
            FROM {originals.TABLE} o
            JOIN {table} t ON t.{key.column} = CAST(o.row_key AS {key.cast_db_type(connection)})
            WHERE o.model = '{model._meta.label}'
        """)
        run(f"CREATE INDEX story_{table} ON original_{table} (growth_story)")
        run(f"ANALYZE original_{table}")

        fields = model._meta.concrete_fields
        columns = ", ".join(f'"{field.column}"' for field in fields)
        values = ", ".join(self._value(field) for field in fields)
        is_kept = f"c.serial < {AUDITED} OR t.sequence = 1" if model is AuditEntry else "1 = 1"
        # SQLite keeps the order of a CROSS JOIN, so that rows are stored oldest first.
        return f"""
            INSERT INTO {table} ({columns}) SELECT {values}
            FROM {plan.COPIES} c CROSS JOIN original_{table} t
            LEFT JOIN {plan.ITEMS} i ON i.draw = (c.draw + t.growth_item * 7919) % {plan.DRAWS}
            WHERE t.growth_story = c.story AND ({is_kept})
        """

    def _value(self, field: Any) -> str:
        column = f't."{field.column}"'
        rows = run(f"SELECT CAST({column} AS text) FROM original_{field.model._meta.db_table} t")
        seen = {value for (value,) in rows if value}
        target = field.target_field if field.is_relation else field

        if field.related_model is Sku:
            return f"CASE WHEN {column} IS NOT NULL THEN i.sku END"
        if isinstance(target, models.UUIDField):
            return self._uuid(column, {value.replace("-", "") for value in seen})
        if target.primary_key and target.model in self.models:
            return f"{column} + (c.slot + 1) * CAST({ID_STRIDE} AS bigint)"
        if isinstance(field, models.DateField):
            return self._shifted(column, has_time=isinstance(field, models.DateTimeField))
        if str(field) == "invoices.Invoice.year":
            day = self._shifted("t.issue_date", has_time=False)
            return f"CAST(substr(CAST({day} AS text), 1, 4) AS integer)"
        if str(field) == "audit.AuditEntry.content":
            return f"CASE WHEN c.serial < {FULLY_AUDITED} THEN {column} ELSE '{_NO_CHANGE}' END"
        if isinstance(field, models.CharField | models.TextField | models.JSONField):
            return self._text(field, column, seen)
        return column

    def _uuid(self, column: str, seen: set[str]) -> str:
        if seen & self.original_keys:
            digest = f"MD5(CAST({column} AS text) || c.our_number)"
            return digest if self.is_sqlite else f"CAST({digest} AS uuid)"

        for key in seen & self.stand_in_keys.keys():
            return f"CASE WHEN {column} = '{key}' THEN {self.stand_in_keys[key]} ELSE {column} END"
        return column

    def _shifted(self, column: str, *, has_time: bool) -> str:
        if not self.is_sqlite:
            shift = "c.seconds * INTERVAL '1 second'" if has_time else "c.days"
            return f"{column} + {shift}"
        if has_time:
            seconds, fraction = f"substr({column}, 1, 19)", f"substr({column}, 20)"
            return f"datetime({seconds}, c.seconds || ' seconds') || {fraction}"
        return f"date({column}, c.days || ' days')"

    def _text(self, field: Any, column: str, seen: set[str]) -> str:
        used = [each for each in self.stand_in_texts if any(each[0] in value for value in seen)]
        if not used:
            return column

        text = f"CAST({column} AS text)"
        for _sought, stand_in, replacement in used:
            text = f"replace({text}, {stand_in}, {replacement})"
        is_jsonb = field.db_type(connection) == "jsonb"
        return f"CAST({text} AS jsonb)" if is_jsonb else text


def _plain(stand_in: str, replacement: str) -> tuple[str, str, str]:
    return stand_in, f"'{stand_in}'", replacement


def _numbered(prefix: str, number: str, replacement: str) -> tuple[str, str, str]:
    return prefix, f"'{prefix}' || substr(CAST(100 + {number} AS text), 2)", replacement

"""Bringing an installation up to a number of orders."""

import sys
from collections.abc import Sequence

from django.core.management import call_command
from django.db import connection, models, transaction

from benchmarks.growth.data import originals, plan, stories, texts
from benchmarks.growth.data.copying import ID_STRIDE, Copier
from benchmarks.growth.data.tables import run, without_indexes
from organization.models import NumberSequence
from organization.queries import is_set_up
from procurement.models import PurchaseOrder


def grow(orders: int) -> None:
    if not 0 < orders <= plan.MAX_COPIES:
        sys.exit(f"Give a number of orders from 1 to {plan.MAX_COPIES:,}.")

    call_command("migrate", verbosity=0)
    if originals.TABLE not in connection.introspection.table_names():
        if is_set_up():
            sys.exit("This installation is in use. Name an empty database and data directory.")
        originals.add_originals()

    copies = PurchaseOrder.objects.filter(number__startswith="PO-1").count()
    if copies < orders:
        _copy(copies, orders)
        if connection.vendor != "sqlite":
            run("VACUUM ANALYZE")


def _copy(first: int, last: int) -> None:
    if connection.vendor == "sqlite":
        run("PRAGMA cache_size = -1000000")
    else:
        run("SET work_mem = '256MB'; SET maintenance_work_mem = '1GB'; SET jit = off")

    with connection.constraint_checks_disabled(), transaction.atomic():
        plan.add_plan(first, last)
        copier = Copier()
        statements = [copier.statement(model) for model in copier.models]

        _run_unindexed(statements, copier.models)
        _run_unindexed(texts.statements(), texts.MODELS)

        for model in copier.models:
            _skip_ids_of_copies(model)
        # What is raised from now on follows the copies, and leaves their numbers free.
        NumberSequence.objects.update(last=int(f"{stories.OUR_NUMBER}999"))
        run(f"DROP TABLE {plan.COPIES}")
        run(f"DROP TABLE {plan.ITEMS}")


def _run_unindexed(statements: list[str], filled: Sequence[originals.Model]) -> None:
    with without_indexes([model._meta.db_table for model in filled]):
        for statement in statements:
            run(statement)


def _skip_ids_of_copies(model: originals.Model) -> None:
    if not isinstance(model._meta.pk, models.AutoField):
        return

    table, beyond = model._meta.db_table, (plan.MAX_COPIES + 1) * ID_STRIDE
    if connection.vendor == "sqlite":
        run(f"UPDATE sqlite_sequence SET seq = MAX(seq, {beyond}) WHERE name = '{table}'")
    else:
        sequence = f"pg_get_serial_sequence('{table}', 'id')"
        run(f"SELECT setval({sequence}, GREATEST(nextval({sequence}), {beyond}))")

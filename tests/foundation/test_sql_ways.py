"""The quick way and the plain ORM read and store the same rows, and which of them is taken."""

import re
import subprocess
import sys
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import django
import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.models import Count, F, signals

from counterfoil.environment import environment_problems
from foundation.audit.models import AuditEntry
from foundation.sql import instances, plans, writing
from foundation.sql.instances import built_quickly
from foundation.sql.prefetching import attach, prefetch
from foundation.sql.prepared import prepared
from foundation.sql.ways import TESTED_DJANGO, is_quick
from foundation.sql.writing import insert_all, write
from organization.models import CostCenter, NumberSequence, TaxCode, TaxComponent, User
from organization.queries import key_digest
from procurement.inputs import AllocationInput
from procurement.models import OrderLine, PurchaseOrder
from procurement.queries.orders import _Reach
from procurement.services.submission import approve_order
from tests.support.books import assert_verified, codes, counters
from tests.support.office import fresh, line, run_jobs
from vendors.models import Vendor, VendorAddress

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = sorted(each.parent for each in ROOT.glob("*/__init__.py"))
PRODUCT = [each for each in PACKAGES if each.name not in ("tests", "benchmarks", "guards")]


@pytest.fixture(params=["quick", "plain"])
def either_way(request, settings):
    settings.PLAIN_ORM = request.param == "plain"


def contents(instance):
    """Each loaded value with its type, and likewise for the records that were joined."""
    if instance is None:
        return None

    loaded = (each.attname for each in instance._meta.concrete_fields)
    own = {name: vars(instance)[name] for name in loaded if name in vars(instance)}
    joined = {name: contents(each) for name, each in instance._state.fields_cache.items()}
    return type(instance), {name: (type(value), value) for name, value in own.items()}, joined


def main_job(office, books):
    office.rule(0)
    order = office.submitted(line("2.5", "10.10", custom_attributes={"size": "L"}), line(1, 5))
    approve_order(order.pk, actor=office.approver)
    run_jobs()

    books.receive(fresh(order))
    return order, books.invoice(fresh(order), "2.5", "10.10")


def test_the_main_job_runs_on_the_plain_orm(office, books, settings, mailoutbox, monkeypatch):
    settings.PLAIN_ORM = True
    monkeypatch.delattr(instances.Builder, "build_all")
    monkeypatch.delattr(plans.Plan, "run")
    monkeypatch.delattr(writing, "current_database")

    order, invoice = main_job(office, books)

    (sent,) = [each for each in mailoutbox if "orders@acme.example" in each.to]
    assert fresh(order).number in sent.subject
    assert (counters(order), codes(invoice)) == ((2.5, 2.5), [])
    assert_verified()


def prepared_queries():
    found = {}
    for path in (each for package in PRODUCT for each in package.rglob("*.py")):
        if re.search(r"import .*\bprepared\b|sql\.prepared", path.read_text()):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            for query in vars(import_module(name)).values():
                if isinstance(query, prepared):
                    found[f"{query.describe.__module__}.{query.describe.__name__}"] = query
    return found


def sample_calls(office):
    """For each prepared query in the product, arguments with which it finds something."""
    tax, center, sku = office.tax_code("VAT", VAT=20), office.cost_center("LAB"), office.sku("BOLT")
    office.price(sku, "1.25")
    office.rule(10**6, vendor=office.vendor, cost_center=center)
    address = VendorAddress(code="HQ", line1="1 Road", city="X", country="US")
    stocked = office.add_vendor("STOCKED", [address])
    secret = office.key(office.buyer)

    shares = [AllocationInput(cost_center="LAB", percent=Decimal(100))]
    order = office.submitted(line(sku="BOLT", tax_code="VAT", allocations=shares))
    company, kind = office.company.pk, NumberSequence.objects.get().kind

    def call(*arguments, **shape):
        return arguments, shape

    return {
        "foundation.records.queries._all_coded": call({"VAT", "X", "Y"}, model=TaxCode, joined=()),
        "foundation.records.queries._locked": call(order.pk, model=PurchaseOrder),
        "foundation.sql.prefetching._pointing_at": call(
            [stocked.pk], link=VendorAddress._meta.get_field("vendor")
        ),
        "foundation.sql.prefetching._with_keys": call({tax.pk}, model=TaxCode, columns=("code",)),
        "inventory.queries._prices_of": call(office.vendor.pk, [sku.pk]),
        "organization.queries._active_companies": call(among=frozenset([company])),
        "organization.queries._components_of": call([tax.pk]),
        "organization.queries._keys_with": call(key_digest(secret)),
        "organization.services.numbers._locked_sequences": call(company, kind),
        "procurement.models.orders._allocations_of": call(order.pk),
        "procurement.models.orders._lines_of": call(order.pk),
        "procurement.queries.approvals._rules_for": call(company, [order.vendor_id], {center.pk}),
        "procurement.queries.orders._at_version": call(order.pk, order.version),
        "procurement.queries.orders._holders_of": call(company, order.number.lower()),
        "procurement.queries.orders._in_reach": call(order.pk, reach=_Reach.of(office.buyer)),
        "procurement.services.deliveries._mail_of": call(order.pk),
        "procurement.services.deliveries._waiting_to_go": call(order.pk, order.revision),
    }


def test_every_prepared_query_is_compiled_and_gives_the_orms_rows(office, settings, monkeypatch):
    queries, calls = prepared_queries(), sample_calls(office)
    assert queries.keys() == calls.keys(), "Give each prepared query a sample call."

    for name, (arguments, shape) in calls.items():
        query = queries[name]
        settings.PLAIN_ORM = True
        plain = list(map(contents, query(*arguments, **shape)))
        assert plain, name

        settings.PLAIN_ORM = False
        query(*arguments, **shape)
        monkeypatch.setattr(query, "describe", None)
        assert list(map(contents, query(*arguments, **shape))) == plain, name


def stored(model):
    """As the database holds them, without the numbers that it chose."""
    meta = model._meta
    columns = [f'"{each.column}"' for each in meta.concrete_fields if each is not meta.auto_field]
    with connection.cursor() as cursor:
        cursor.execute(f'SELECT {", ".join(columns)} FROM "{meta.db_table}"')
        return sorted(map(repr, cursor.fetchall()))


def stored_again(model, store):
    with transaction.atomic():
        rows = list(model._base_manager.all())
        with connection.cursor() as cursor:
            cursor.execute(f'DELETE FROM "{model._meta.db_table}"')
        for row in rows:
            row._state.adding = True
            row.pk = None if model._meta.auto_field else row.pk

        store(rows)
        assert {row.pk for row in rows} == set(model._base_manager.values_list("pk", flat=True))
        result = stored(model)
        transaction.set_rollback(True)
    return result


def write_each(rows):
    for row in rows:
        write(row)


def test_both_ways_store_every_row_of_the_main_job_alike(office, books, settings):
    main_job(office, books)
    ours = [each for each in apps.get_models() if ROOT / each.__module__.split(".")[0] in PRODUCT]
    models = [each for each in ours if each._meta.managed and each._base_manager.exists()]
    assert {PurchaseOrder, OrderLine, AuditEntry, User} <= set(models)

    for model in models:
        original = stored(model)
        for settings.PLAIN_ORM in (False, True):
            assert stored_again(model, insert_all) == original, model
            assert stored_again(model, write_each) == original, model
            if model is not AuditEntry:
                write_each(model._base_manager.all())
                assert stored(model) == original, model


def test_writing_does_what_save_does(office, either_way):
    center = office.cost_center("LAB")

    center.name = F("code")
    write(center, "name")
    assert CostCenter.objects.get().name == "LAB"

    partial = CostCenter.objects.only("name").get()
    partial.name = "Bench"
    write(partial)
    assert "code" in partial.get_deferred_fields()
    assert CostCenter.objects.get().name == "Bench"

    with pytest.raises(ValueError, match="primary keys"):
        write(CostCenter.objects.get(), "id")
    with pytest.raises(TypeError, match="never changed"):
        write(AuditEntry.objects.first())

    gone = CostCenter.objects.get()
    CostCenter.objects.all().delete()
    with pytest.raises(DatabaseError), transaction.atomic():
        write(gone)


def test_inserting_does_what_the_orm_does(office, either_way):
    tax = office.tax_code("VAT", VAT=20)
    write(TaxComponent(pk=900, tax_code=tax, name="One", rate=1))
    insert_all([TaxComponent(pk=901, tax_code=tax, name="Two", rate=2)])
    assert list(tax.components.filter(pk__gte=900).values_list("pk", flat=True)) == [900, 901]

    with pytest.raises(TypeError, match="one model"):
        insert_all([CostCenter(code="A"), TaxCode(code="B")])

    order, unsaved = office.draft(), TaxCode(code="NEW")
    unsaved.pk = None
    for store in (write_each, insert_all):
        lines = [OrderLine(order=order, position=each, tax_code=unsaved) for each in (2, 3)]
        with pytest.raises(ValueError, match="unsaved related"):
            store(lines)

    write(unsaved)
    insert_all(lines)
    assert order.lines.filter(tax_code=unsaved).count() == 2


@pytest.mark.parametrize("signal", [signals.post_save, signals.post_init])
def test_a_signal_that_is_listened_to_is_sent(db, signal):
    center, heard = CostCenter(code="LAB"), []

    def listen(instance, **details):
        heard.append(instance.code)

    signal.connect(listen, CostCenter)
    try:
        write(center)
        prepared(CostCenter.objects.all)()
    finally:
        signal.disconnect(listen, CostCenter)
    assert heard == ["LAB"]


def test_building_leaves_nothing_out(office, either_way):
    office.cost_center("LAB")
    centers = CostCenter.objects.all()

    assert list(built_quickly(centers.values_list("code", flat=True))) == ["LAB"]
    assert built_quickly(centers.annotate(count=Count("pk"))).get().count == 1
    assert built_quickly(centers.extra(select={"two": "2"})).get().two == 2


def test_related_records_are_loaded_once(office, either_way, django_assert_num_queries):
    office.add_vendor("A", [VendorAddress(code="HQ", line1="1", city="X", country="US")])
    vendor, order = Vendor.objects.get(), PurchaseOrder.objects.get(pk=office.draft().pk)
    people = [office.user("local", "buyer", companies=[office.company]).user]

    with django_assert_num_queries(3):
        for _time in range(2):
            prefetch([vendor], "addresses")
            prefetch(people, "companies")
            attach([order], "vendor", "code")
            attach([order], "cost_center", "code")

        assert [each.vendor.code for each in vendor.addresses.all()] == ["A"]
        assert list(people[0].companies.all()) == [office.company]
        assert (order.vendor.code, order.cost_center) == ("ACME", None)
    assert "name" in order.vendor.get_deferred_fields()


def test_the_pinned_django_is_one_that_the_quick_way_is_tested_with():
    pins = (ROOT / "constraints.txt").read_text()
    pinned = re.search(r"^django==(\d+)\.(\d+)", pins, re.IGNORECASE | re.MULTILINE)
    assert tuple(map(int, pinned.groups())) in TESTED_DJANGO


@pytest.mark.parametrize(
    ("version", "expected"),
    [
        ((5, 2, 99, "final", 0), True),
        ((5, 2, 0, "rc", 1), False),
        ((5, 1, 9, "final", 0), False),
        ((99, 0, 0, "final", 0), False),
    ],
)
def test_only_a_tested_feature_release_takes_the_quick_way(monkeypatch, version, expected):
    monkeypatch.setattr(django, "VERSION", version)
    assert is_quick() is expected


def test_the_package_imports_where_the_private_names_are_gone():
    program = """
from django.db.models import base, expressions, query
del base.ModelState, expressions.ExpressionList, query.ModelIterable

import sys
for name in ("sql", "sql.where", "lookups", "fields.related_lookups"):
    sys.modules[f"django.db.models.{name}"] = None

from foundation.sql import instances, prefetching, prepared, statements, writing
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_a_mistyped_switch_is_named():
    assert list(environment_problems({"COUNTERFOIL_PLAIN_ORM": "True"})) == []
    assert list(environment_problems({"COUNTERFOIL_PLAIN_ORM": "ture"})) == [
        "COUNTERFOIL_PLAIN_ORM should look like true or false."
    ]

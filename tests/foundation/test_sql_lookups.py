"""A prepared query converts its arguments as the ORM does, or is refused."""

from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import Exists, F, OuterRef, Q, Value
from django.db.models.functions import Upper
from django.utils.timezone import override
from django.utils.translation import gettext_lazy

from foundation.sql.prepared import MAX_VALUES, prepared
from organization.models import CostCenter
from procurement.models import OrderLine, PurchaseOrder, Status
from tests.support.office import line

ORDERS = PurchaseOrder.objects.order_by("title")
NOON = datetime(2026, 3, 2, 12, tzinfo=UTC)
INDIA = timezone(timedelta(hours=5, minutes=30))
HUGE = 2**70


@pytest.fixture
def orders(office):
    office.cost_center("LAB")
    first = office.draft(
        line("2.5", 4, custom_attributes={"size": "L"}),
        title="A 100% wool",
        order_date=date(2026, 3, 2),
        cost_center="LAB",
    )
    second = office.submitted(line(10, 100), title="B_cotton", order_date=date(2025, 12, 31))
    third = office.draft(line(1, "0.01"), title="C silk", order_date=date(2026, 3, 3))

    for order, hours in [(first, 0), (second, 10), (third, 48)]:
        ORDERS.filter(pk=order.pk).update(created_at=NOON + timedelta(hours=hours))
    return first, second, third


class Watched:
    """A prepared query that can tell whether a call was described again."""

    def __init__(self, describe):
        self.describe, self.times_described = describe, 0
        self.query = prepared(self._counted)

    def _counted(self, *arguments, **shape):
        self.times_described += 1
        return self.describe(*arguments, **shape)

    def check(self, *arguments, **shape):
        """The titles' first letters, which are the ORM's both on a first call and on a second."""
        expected = list(self.describe(*arguments, **shape).all())
        assert self.query(*arguments, **shape) == expected, arguments

        before = self.times_described
        assert self.query(*arguments, **shape) == expected, arguments
        self.was_compiled = self.times_described == before
        return "".join(order.title[0] for order in expected)


def lookups(a, b, c):
    """For each lookup, values with the orders that they find."""
    lab, day = a.cost_center, date(2026, 3, 2)
    return {
        "total": [(10, "A"), (1000, "B"), ("10.00", "A"), (Decimal("0.01"), "C"), (100000, "")],
        "total__gt": [(10, "B"), (Decimal("9.9999"), "AB")],
        "total__lte": [(10, "AC"), (0, "")],
        "total__in": [([10, 1000], "AB"), ({Decimal("0.01"), "10"}, "AC"), ([10, None], "A")],
        "total__range": [((1, 10), "A"), ((10, 1000), "AB")],
        "lines__quantity": [(Decimal("2.50"), "A"), (10, "B")],
        "lines__quantity__gt": [(2, "AB"), (9, "B")],
        "lines__quantity__in": [([1, Decimal("2.5"), 3], "AC")],
        "order_date": [(day, "A"), ("2025-12-31", "B"), (NOON, "A")],
        "order_date__lt": [(day, "B"), (date(2027, 1, 1), "ABC")],
        "order_date__in": [([day, date(2025, 12, 31)], "AB")],
        "order_date__year": [(2025, "B"), (2026, "AC")],
        "order_date__month__gte": [(4, "B"), (3, "ABC")],
        "created_at": [(NOON, "A"), (NOON.astimezone(INDIA), "A")],
        "created_at__gt": [(NOON.astimezone(INDIA), "BC"), (NOON + timedelta(1), "C")],
        "created_at__date": [(day, "AB"), (date(2026, 3, 4), "C")],
        "vendor__is_active": [(True, "ABC"), (False, ""), (1, "ABC"), (0, "")],
        "pk": [(a.pk, "A"), (b.pk, "B"), (str(c.pk), "C"), (a.pk.hex.upper(), "A")],
        "pk__in": [([a.pk, b.pk, a.pk], "AB"), ([str(c.pk), b.pk], "BC"), ({a.pk: 1}, "A")],
        "id__startswith": [(str(a.pk)[:13], "A"), (str(b.pk)[:13], "B")],
        "cost_center": [(lab, "A"), (lab.pk, "A"), (str(lab.pk), "A"), (None, "BC")],
        "cost_center__in": [([lab], "A"), ([uuid4(), lab.pk, None], "A"), ([], ""), (set(), "")],
        "cost_center__isnull": [(True, "BC"), (False, "A")],
        "status": [(Status.DRAFT, "AC"), (b.status, "B"), ("draft", "AC")],
        "status__in": [([Status.DRAFT], "AC"), ([Status(b.status)], "B")],
        "version": [(1, "AC"), ("1", "AC"), (0, "")],
        "version__lt": [(1.5, "AC"), (0.5, "")],
        "version__in": [([1, 2**40], "AC")],
        "version__range": [((0, 2**40), "ABC")],
        "title": [("C silk", "C"), ("", ""), (5, "")],
        "title__iexact": [("c SILK", "C"), ("c_silk", ""), ("b_COTTON", "B")],
        "title__contains": [("%", "A"), ("_", "B"), ("ool", "A"), ("\\", "")],
        "title__istartswith": [("b_", "B"), ("_", ""), ("", "ABC")],
        "title__endswith": [("silk", "C"), ("%", "")],
        "title__regex": [("^[AB]", "AB"), ("k$", "C")],
        "lines__custom_attributes": [({"size": "L"}, "A"), ({"size": "S"}, "")],
        "lines__custom_attributes__size": [("L", "A"), ("S", "")],
        "lines__custom_attributes__has_key": [("size", "A"), ("color", "")],
    }


def test_each_kind_of_field_and_lookup_is_compiled_and_finds_what_the_orm_finds(orders):
    for name, cases in lookups(*orders).items():
        kept = Watched(lambda value, name=name: ORDERS.filter(**{name: value}))
        dropped = Watched(lambda value, name=name: ORDERS.exclude(**{name: value}))

        for value, found in cases:
            assert kept.check(value) == found, (name, value)
            dropped.check(value)
            assert kept.was_compiled and dropped.was_compiled, (name, value)


def test_the_plain_way_finds_the_same(orders, settings):
    settings.PLAIN_ORM = True
    for name, cases in lookups(*orders).items():
        query = prepared(lambda value, name=name: ORDERS.filter(**{name: value}))
        for value, found in cases:
            assert "".join(order.title[0] for order in query(value)) == found, (name, value)


def test_values_reach_subqueries_functions_and_lists(orders):
    lines = OrderLine.objects.filter(order=OuterRef("pk"))
    shouted = ORDERS.alias(upper=Upper("title"))
    cases = [
        (lambda low, high: ORDERS.filter(total__range=(low, high)), (1, 10), "A", (0, 1), "C"),
        (lambda a, b: ORDERS.filter(total__in=[a, b]), (10, 10), "A", (10, 1000), "AB"),
        (lambda n: ORDERS.filter(Exists(lines.filter(quantity=n))), (10,), "B", (1,), "C"),
        (lambda n: ORDERS.filter(pk__in=ORDERS.filter(total=n)), (10,), "A", (1000,), "B"),
        (lambda n: ORDERS.filter(Q(total=n) | Q(lines__quantity=n)), (10,), "AB", (1,), "C"),
        (lambda t: shouted.filter(upper=Upper(Value(t))), ("c Silk",), "C", ("b_cotton",), "B"),
    ]
    for describe, first, found_first, second, found_second in cases:
        query = Watched(describe)
        assert (query.check(*first), query.check(*second)) == (found_first, found_second)
        assert query.was_compiled


def test_a_value_that_changes_the_sql_is_answered_by_the_orm(orders):
    for name, cases in {
        "version": [(HUGE, ""), (1, "AC"), (HUGE, ""), (-1, "")],
        "version__lt": [(2, "AC"), (HUGE, "ABC"), (2, "AC")],
        "cost_center__in": [([None], ""), (CostCenter.objects.all(), "A")],
        "total": [(F("subtotal"), "ABC")],
        "title": [(gettext_lazy("C silk"), "C")],
    }.items():
        kept = Watched(lambda value, name=name: ORDERS.filter(**{name: value}))
        dropped = Watched(lambda value, name=name: ORDERS.exclude(**{name: value}))
        for value, found in cases:
            assert kept.check(value) == found, (name, value)
            assert set(dropped.check(value)) == set("ABC") - set(found), (name, value)


def test_a_function_that_looks_at_its_argument_is_run_each_time(orders):
    def over(amount):
        return ORDERS.filter(total__gt=amount)

    def figure_or_title(text):
        try:
            return over(int(text))
        except Exception:
            return ORDERS.filter(title=text)

    def within(scope):
        return over(scope.floor) if getattr(scope, "floor", None) else ORDERS

    for describe, cases in [
        (lambda n: over(n) if n else ORDERS, [(10, "B"), (0, "ABC")]),
        (lambda n: ORDERS.none() if n == 5 else over(n), [(10, "B"), (5, "")]),
        (lambda n: over(0 if isinstance(n, int) and n > 99 else n), [(10, "B"), (100, "ABC")]),
        (lambda n: over(n * 10), [(1, "B"), (0, "ABC")]),
        (lambda n: ORDERS.filter(version=F("revision") * 0 + n), [(1, "AC"), (0, "")]),
        (lambda t: ORDERS.filter(title=f"{t} silk"), [("B", ""), ("C", "C")]),
        (lambda t: ORDERS.filter(title__startswith=t.upper()), [("b", "B"), ("c", "C")]),
        (lambda each: over(len(each)), [([1], "AB"), ([1] * 10, "B")]),
        (lambda n: ORDERS.filter(total__in=[n, 10]), [(1000, "AB"), (1, "A")]),
        (figure_or_title, [("C silk", "C"), ("10", "B")]),
        (within, [(SimpleNamespace(floor=None), "ABC"), (SimpleNamespace(floor=10), "B")]),
        (lambda n: ORDERS[:n], [(1, "A"), (2, "AB")]),
        (lambda n: over(n) if type(n) is int else ORDERS, [(10, "B"), (1, "AB")]),
    ]:
        query = Watched(describe)
        assert [(value, query.check(value)) for value, _found in cases] == cases


def test_a_day_is_that_of_the_time_zone_in_force(orders):
    day = date(2026, 3, 2)
    given = Watched(lambda day: ORDERS.filter(created_at__date=day))
    among = Watched(lambda days: ORDERS.filter(created_at__date__in=days))
    fixed = Watched(lambda: ORDERS.filter(created_at__date=day))

    for zone, found in [("UTC", "AB"), ("Asia/Kolkata", "A")]:
        with override(zone):
            assert [given.check(day), among.check([day]), fixed.check()] == [found] * 3


def test_shapes_that_compare_equal_are_kept_apart(orders):
    titles = {"1": "A", "True": "B", "1.0": "C", "(1,)": "A", "(True,)": "B", "1.00": "A"}
    query = Watched(lambda *, key: ORDERS.filter(title__startswith=titles[str(key)]))

    keys = [1, True, 1.0, (1,), (True,), Decimal("1.0"), Decimal("1.00")]
    assert "".join(query.check(key=key) for key in keys) == "ABCABCA"


def test_a_record_that_shapes_a_query_is_read_afresh(orders):
    query, order = Watched(lambda *, like: ORDERS.filter(title=like.title)), orders[0]
    assert query.check(like=order) == "A"

    order.title = "C silk"
    assert query.check(like=order) == "C"


def test_any_number_of_values_converts_alike(orders):
    query = Watched(lambda totals: ORDERS.filter(total__in=totals))
    for size in (11, MAX_VALUES, MAX_VALUES + 1):
        assert query.check(range(size)) == "A"
        assert query.query(iter(range(size))) == [orders[0]]


def test_what_the_orm_refuses_is_refused_after_compiling_too(orders):
    for name, good, bad, error in [
        ("total", Decimal(1), Decimal("0.00001"), ValidationError),
        ("total", 1, 1.5, TypeError),
        ("pk", str(uuid4()), "nonsense", ValidationError),
        ("total__gt", 1, None, ValueError),
        ("cost_center", orders[0].cost_center, orders[0].vendor, ValueError),
        ("cost_center__in", [orders[0].cost_center], [orders[0].vendor], ValueError),
    ]:
        query = prepared(lambda value, name=name: ORDERS.filter(**{name: value}))
        query(good)
        with pytest.raises(error):
            query(bad)


@pytest.mark.parametrize(
    ("describe", "value", "message"),
    [
        (lambda title: ORDERS.filter(title=title), ["A"], "takes one value"),
        (lambda title: ORDERS.filter(title=title), ["A"] * (MAX_VALUES + 1), "takes one value"),
        (lambda titles: ORDERS.exclude(title__in=titles), "AB", "takes a collection"),
        (lambda title: ORDERS.filter(title=Upper(title)), "number", r"Upper\(Value\(text\)\)"),
    ],
)
def test_what_the_orm_would_misread_is_refused(db, describe, value, message):
    with pytest.raises(TypeError, match=message):
        prepared(describe)(value)


def test_a_compiled_lock_still_needs_a_transaction(db, monkeypatch):
    query = Watched(lambda title: ORDERS.filter(title=title).select_for_update())
    query.check("A")
    assert query.was_compiled

    monkeypatch.setattr(connection, "get_autocommit", lambda: True)
    if connection.features.has_select_for_update:
        with pytest.raises(Exception, match="outside of a transaction"):
            query.query("A")

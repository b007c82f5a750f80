"""The quick ways to and from the database give what the ORM's own ways give."""

from datetime import date
from uuid import uuid4

import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction
from django.db.models import Count

from foundation.sql.instances import built_quickly
from foundation.sql.prefetching import prefetch
from foundation.sql.prepared import MAX_VALUES, prepared
from foundation.sql.writing import insert_all, write
from organization.models import CostCenter
from procurement.models import OrderLine, PurchaseOrder
from procurement.queries.orders import get_order
from tests.support.office import fresh, line, refused
from vendors.models import Vendor, VendorAddress

AWKWARD = "tab\t, break\n, return\r, \\N, \\., back\\slash, %s, 'quotes\" and ₹"


@prepared
def centers(codes, *, ordering="code"):
    return CostCenter.objects.filter(code__in=codes).order_by(ordering)


def columns(instance):
    values = (getattr(instance, each.attname) for each in instance._meta.concrete_fields)
    return [(type(value), value) for value in values]


def test_instances_are_those_that_the_orm_builds(office, django_assert_num_queries):
    office.tax_code("GST", CGST=9, SGST=9)
    dated = line("1.5", "0.0000000001", tax_code="GST", delivery_date=date(2031, 1, 2))
    office.submitted(dated, line(3, "-1", custom_attributes={"a": "b"}), line(1, 99))
    lines = OrderLine.objects.select_related("order__vendor", "tax_code")

    def everything(found):
        records = ([each, each.order, each.order.vendor, each.tax_code] for each in found)
        return [[record and columns(record) for record in row] for row in records]

    with django_assert_num_queries(2):
        assert everything(built_quickly(lines)) == everything(lines)


def test_a_column_that_was_left_out_is_loaded_when_asked_for(office):
    office.cost_center("LAB")
    (center,) = built_quickly(CostCenter.objects.only("code"))
    assert (center.code, center.name) == ("LAB", "Lab")


@pytest.mark.parametrize("unknown", [0, 1, 5, MAX_VALUES])
def test_a_prepared_query_takes_new_values_and_any_number_of_them(office, unknown):
    a, b, c = (office.cost_center(code) for code in "ABC")
    others = [f"X{number}" for number in range(unknown)]

    assert centers(others) == []
    assert centers([*others, "A", "B"]) == [a, b]
    assert centers([*others, "C", "B"]) == [b, c]
    assert centers([*others, "C", "B"], ordering="-code") == [c, b]


def test_a_query_that_cannot_be_prepared_says_so(office):
    for records in [Vendor.objects.values("pk"), Vendor.objects.annotate(n=Count("addresses"))]:
        with pytest.raises(TypeError):
            prepared(records.all)()


def test_what_was_compiled_for_one_person_shows_nothing_to_another(office):
    order = office.draft()
    elsewhere = office.user("elsewhere", "buyer", companies=[office.add_company("OTHER")])

    assert get_order(order.pk, actor=office.auditor) == order
    for stranger in (office.requester, elsewhere):
        with refused("not_found"):
            get_order(order.pk, actor=stranger)


def test_prefetched_rows_go_to_their_own_records_in_order(office, django_assert_num_queries):
    def book(*codes):
        return [VendorAddress(code=code, line1="1", city="X", country="US") for code in codes]

    for code, addresses in {"A": book("2", "1"), "B": [], "C": book("3")}.items():
        office.add_vendor(code, addresses)
    vendors = list(Vendor.objects.all())

    with django_assert_num_queries(1):
        prefetch(vendors, "addresses")
        books = [[each.code for each in vendor.addresses.all()] for vendor in vendors]
    assert books == [["2", "1"], [], ["3"]]


def test_any_text_is_stored_as_it_is(office):
    texts = [AWKWARD, "\\N", "", "NULL"]
    lines = [line(note=text, custom_attributes={"text": text}) for text in texts]
    stored = fresh(office.draft(*lines, description=AWKWARD))

    assert stored.description == AWKWARD
    assert [each.note for each in stored.line_list] == texts
    assert [each.custom_attributes["text"] for each in stored.line_list] == texts


def test_one_bad_row_stores_none(office):
    order = office.draft()
    lines = [OrderLine(order=order, position=2), OrderLine(order=order, position=3, total=1)]

    with pytest.raises(IntegrityError, match="line_adds_up"), transaction.atomic():
        insert_all(lines)
    assert order.lines.count() == 1


def test_only_the_named_fields_are_written(office):
    order = office.draft()
    order.title, order.reference = "Kept", "Dropped"
    write(order, "title")
    assert PurchaseOrder.objects.values_list("title", "reference").get() == ("Kept", "")


def test_writing_a_row_that_is_gone_is_an_error(office):
    center = office.cost_center("LAB")
    center.pk = uuid4()
    with pytest.raises(DatabaseError, match="no longer there"), transaction.atomic():
        write(center)


def test_postgres_plans_a_repeated_query_once(office):
    for _time in range(3):
        assert centers(["NONE"]) == []
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT statement FROM pg_prepared_statements")
            assert any("organization_costcenter" in text for (text,) in cursor.fetchall())

from collections.abc import Iterator
from datetime import timedelta
from random import Random

from django.conf import settings
from django.test import Client
from django.utils import timezone

from benchmarks.growth.cases import ORDER_PAGE, Call, Case, Export, Script
from benchmarks.growth.data.company import CLERK
from benchmarks.growth.script import lists, searches
from benchmarks.growth.script.samples import ORDERS, spread_orders
from foundation.outbox.models import Schedule
from inventory.models import Sku
from invoices.models import Invoice
from organization.access import Actor
from organization.models import Company, User
from organization.services.users import create_api_key
from procurement.models import PurchaseOrder
from reports.catalog import REPORTS


def write_script(*, export_days: int) -> Script:
    # In a database that was kept overnight, the nightly check would be due.
    Schedule.objects.update(due_at=timezone.now() + timedelta(days=1))

    clerk, client = User.objects.get(email=CLERK), Client()
    client.force_login(clerk)
    cookie = client.cookies[settings.SESSION_COOKIE_NAME]
    _key, secret = create_api_key(clerk, actor=Actor.system(), name="Benchmark")

    orders = spread_orders(Random(1))
    cases = [
        Case("Home page", [Call("/", ORDERS.all()[0].number)]),
        Case(ORDER_PAGE, [Call(each.get_absolute_url(), each.title) for each in orders]),
        *lists.cases(orders),
        *searches.cases(orders),
        Case("Create a 10-line order (API)", [_creation(each) for each in orders]),
        *_reports(),
    ]
    return Script(f"{cookie.key}={cookie.value}", secret, cases, list(_exports(export_days)))


def _creation(like: PurchaseOrder) -> Call:
    assert like.vendor
    codes = Sku.objects.filter(pk__gt=like.pk).order_by("pk").values_list("code", flat=True)
    terms = {"quantity": 2, "unit_price": "50.00", "tax_code": "SALES"}
    lines = [{"sku": code, **terms} for code in codes[:10]]
    body = {"vendor": like.vendor.code, "currency": "USD", "lines": lines}
    return Call("/api/v1/purchase-orders/", '"1055.00"', body)


def _reports() -> Iterator[Case]:
    """A report covers twelve months unless it is told otherwise. Its figures are not checked."""
    for report in REPORTS:
        for grouping in report.groupings:
            call = Call(f"/reports/{report.slug}/?by={grouping.name}", "<tbody>")
            yield Case(f"Report: {report.slug} by {grouping.name}", [call], is_report=True)


def _exports(days: int) -> Iterator[Export]:
    since = Company.objects.get().today() - timedelta(days)
    orders = ORDERS.filter(order_date__gte=since).count()
    invoices = Invoice.objects.filter(issue_date__gte=since, is_counted=True).count()

    yield Export("Orders, CSV", f"/orders/?since={since}&export=csv", orders)
    yield Export("Orders, XLSX", f"/orders/?since={since}&export=xlsx", orders)
    path = f"/invoices/?since={since}&export=csv&rows=allocations"
    yield Export("Invoices' allocations, CSV", path, invoices)

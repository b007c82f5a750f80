"""Filtered lists. Each must show the row that a plain query puts first."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any
from urllib.parse import quote, urlencode

from django.db.models import QuerySet

from benchmarks.growth.cases import Call, Case
from benchmarks.growth.data.company import CLERK
from benchmarks.growth.script.samples import ORDERS
from invoices.models import Invoice
from organization.models import Company
from procurement.models import PurchaseOrder

INVOICES = Invoice.objects.all()
ORDER_API, INVOICE_API = "/api/v1/purchase-orders/", "/api/v1/invoices/"

Question = tuple[dict[str, Any], QuerySet[Any]]


def cases(samples: list[PurchaseOrder]) -> Iterator[Case]:
    yield from _common("Orders", "/orders/", ORDER_API, ORDERS, "order_date", samples)
    yield from _of_orders(samples)
    yield from _common("Invoices", "/invoices/", INVOICE_API, INVOICES, "issue_date", samples)
    yield from _of_invoices()


def _common(
    name: str, page: str, api: str, records: QuerySet[Any], date: str, samples: list[Any]
) -> Iterator[Case]:
    yield _case(f"{name}: all", page, [({}, records)])
    yield _case(f"{name}: all (API)", api, [({}, records)])

    vendors = [({"vendor": s.vendor.code}, records.filter(vendor=s.vendor)) for s in samples]
    yield _case(f"{name}: a vendor's", page, vendors)
    yield _case(f"{name}: a vendor's (API)", api, vendors)

    months = [(each.order_date, each.order_date + timedelta(30)) for each in samples]
    for label, path, keys in [
        ("", page, ("since", "until")),
        (" (API)", api, (f"{date}_from", f"{date}_to")),
    ]:
        questions = [
            (dict(zip(keys, month, strict=True)), records.filter(**{f"{date}__range": month}))
            for month in months
        ]
        yield _case(f"{name}: a past month{label}", path, questions)

    # The addresses that "Next" leads to, anywhere in the five years.
    anchors = [records.filter(created_at__gte=each.created_at).last() for each in samples]
    deep = [(each, records.filter(created_at__lt=each.created_at)) for each in anchors if each]
    pages = [({"page": 100, "after": anchor.pk}, older) for anchor, older in deep]
    yield _case(f"{name}: a deep page", page, pages)
    cursors = [({"cursor": _cursor(anchor)}, older) for anchor, older in deep]
    yield _case(f"{name}: a deep page (API)", api, cursors)


def _of_orders(samples: list[Any]) -> Iterator[Case]:
    statuses = [
        ({"status": status}, ORDERS.filter(status=status))
        for status in ("draft", "pending_approval", "ordered", "closed", "cancelled")
    ]
    yield _case("Orders: by status", "/orders/", statuses)
    yield _case("Orders: by status (API)", ORDER_API, statuses)

    centers = [
        ({"cost_center": each.cost_center.code}, ORDERS.filter(cost_center=each.cost_center))
        for each in samples
    ]
    yield _case("Orders: a cost center's", "/orders/", centers)
    mine = ORDERS.filter(created_by__email=CLERK)
    yield _case("Orders: mine", "/orders/", [({"show": "mine"}, mine)])

    overdue = ORDERS.filter(status="ordered", delivery_date__lt=Company.objects.get().today())
    late = overdue.exclude(receipt_status="full")
    yield _case("Orders: late", "/orders/", [({"show": "late"}, late)])

    largest = ORDERS.order_by("-currency", "-total", "-pk")
    yield _case("Orders: sorted by total", "/orders/", [({"sort": "-total"}, largest)])


def _of_invoices() -> Iterator[Case]:
    held = [({"show": "held"}, INVOICES.filter(match_status="held").reverse())]
    yield _case("Invoices: held", "/invoices/", held)
    yield _case("Invoices: held (API)", INVOICE_API, held)

    unpaid = INVOICES.filter(kind="invoice", is_counted=True, outstanding__gt=0)
    by_due_date = unpaid.order_by("due_date", "created_at")
    yield _case("Invoices: to pay", "/invoices/", [({"show": "to_pay"}, by_due_date)])
    yield _case("Invoices: unpaid (API)", INVOICE_API, [({"show": "unpaid"}, unpaid)])


def _case(name: str, path: str, questions: Iterable[Question]) -> Case:
    firsts = ((query, records.values_list("number").first()) for query, records in questions)
    return Case(
        name, [Call(f"{path}?{urlencode(query)}", first[0]) for query, first in firsts if first]
    )


def _cursor(record: Any) -> str:
    return b64encode(f"p={quote(str(record.created_at))}".encode()).decode()

"""One box that finds orders, invoices, vendors and SKUs."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from inventory.queries import search_skus, skus_visible_to
from invoices.queries.invoices import invoices_visible_to, search_invoices
from organization.views.session import actor_of
from procurement.queries.orders import orders_visible_to, search_orders
from vendors.queries import search_vendors, vendors_visible_to

SHOWN = 10


def search(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    text = request.GET.get("q", "").strip()

    context: dict[str, Any] = {"text": text}
    if text:
        context |= {
            "orders": search_orders(orders_visible_to(actor), text)[:SHOWN],
            "invoices": search_invoices(invoices_visible_to(actor), text)[:SHOWN],
            "vendors": search_vendors(vendors_visible_to(actor), text)[:SHOWN],
            "skus": search_skus(skus_visible_to(actor), text)[:SHOWN],
        }
    return render(request, "reports/search.html", context)

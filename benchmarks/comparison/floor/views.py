"""The same rows that Counterfoil writes and reads, and only the fields that the client needs."""

from decimal import Decimal
from functools import cache
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction
from django.urls import path
from django.utils import timezone
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from benchmarks.comparison.work import PAGE, TAX_PERCENT
from inventory.models import Sku
from organization.models import Company, TaxCode
from procurement.models import OrderLine, PurchaseOrder
from vendors.models import Vendor


def _figure() -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=16, decimal_places=2)


class LineSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    description = serializers.CharField()
    quantity, unit_price = _figure(), _figure()
    net, tax, total = _figure(), _figure(), _figure()


class OrderSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    number = serializers.CharField()
    status = serializers.CharField()
    order_date = serializers.DateField()
    vendor_name = serializers.CharField(source="vendor.name")
    subtotal, tax, total = _figure(), _figure(), _figure()


@api_view(["GET", "POST"])
def orders(request: Request) -> Response:
    if request.method == "POST":
        return _answer(*_create(request.data))

    page = PurchaseOrder.objects.select_related("vendor")[:PAGE]
    return Response({"results": OrderSerializer(page, many=True).data})


@api_view(["GET"])
def order(request: Request, pk: UUID) -> Response:
    found = PurchaseOrder.objects.select_related("vendor").get(pk=pk)
    return _answer(found, list(found.lines.all()))


@transaction.atomic
def _create(data: Any) -> tuple[PurchaseOrder, list[OrderLine]]:
    company, vendor, tax_code, skus = _master_data()
    new = PurchaseOrder(
        company=company,
        vendor=vendor,
        number=uuid4().hex,
        order_date=timezone.now().date(),
        currency=company.currency,
    )

    lines = []
    for position, row in enumerate(data["lines"], start=1):
        sku, quantity, price = skus[row["sku"]], row["quantity"], Decimal(row["unit_price"])
        net = quantity * price
        tax = net * TAX_PERCENT / 100
        names = {"order": new, "sku": sku, "description": sku.name, "tax_code": tax_code}
        figures = {"quantity": quantity, "unit_price": price, "net": net, "tax": tax}
        lines.append(OrderLine(position=position, total=net + tax, **names, **figures))
        new.subtotal, new.tax, new.total = new.subtotal + net, new.tax + tax, new.total + net + tax

    new.save(force_insert=True)
    return new, OrderLine.objects.bulk_create(lines)


@cache
def _master_data() -> tuple[Company, Vendor, TaxCode, dict[str, Sku]]:
    skus = {sku.code: sku for sku in Sku.objects.all()}
    return Company.objects.get(), Vendor.objects.get(), TaxCode.objects.get(code="VAT"), skus


def _answer(found: PurchaseOrder, lines: list[OrderLine]) -> Response:
    return Response({**OrderSerializer(found).data, "lines": LineSerializer(lines, many=True).data})


urlpatterns = [
    path("api/v1/purchase-orders/", orders),
    path("api/v1/purchase-orders/<uuid:pk>/", order),
]

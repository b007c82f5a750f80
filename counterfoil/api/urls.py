from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from counterfoil.api.documentation import DocsView, SchemaView
from foundation.api.problems import unknown_route
from imports import api as imports
from inventory import api as inventory
from organization.api import settings, users
from procurement.api.orders import OrderViewSet
from procurement.api.rules import ApprovalRuleViewSet
from vendors.api import VendorViewSet

ROUTES = {
    "purchase-orders": OrderViewSet,
    "approval-rules": ApprovalRuleViewSet,
    "vendors": VendorViewSet,
    "skus": inventory.SkuViewSet,
    "units": inventory.UnitViewSet,
    "warehouses": inventory.WarehouseViewSet,
    "vendor-prices": inventory.VendorPriceViewSet,
    "companies": settings.CompanyViewSet,
    "cost-centers": settings.CostCenterViewSet,
    "tax-codes": settings.TaxCodeViewSet,
    "exchange-rates": settings.ExchangeRateViewSet,
    "users": users.UserViewSet,
    "api-keys": users.ApiKeyViewSet,
}

router = SimpleRouter(use_regex_path=False)
for prefix, viewset in ROUTES.items():
    router.register(prefix, viewset, basename=prefix)

app_name = "api"
urlpatterns = [
    *router.urls,
    *imports.router.urls,
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(), name="docs"),
    re_path("", unknown_route),
]

from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from approvals.api.approvals import ApprovalViewSet
from budgets.api import BudgetViewSet
from counterfoil.api.documentation import DocsView, SchemaView
from foundation.api.problems import unknown_route
from imports import api as imports
from inventory import api as inventory
from invoices.api.invoices import InvoiceViewSet
from invoices.api.payments import PaymentViewSet
from organization.api import forms, settings, users
from procurement.api.delegations import DelegationViewSet
from procurement.api.orders import OrderViewSet
from procurement.api.receipts import ReceiptViewSet
from procurement.api.rules import ApprovalRuleViewSet
from procurement.api.stock import StockedSkuViewSet
from reports.api import views as reports
from vendors.api import BankAccountViewSet, VendorViewSet
from webhooks.api import WebhookViewSet

ROUTES = {
    "purchase-orders": OrderViewSet,
    "receipts": ReceiptViewSet,
    "invoices": InvoiceViewSet,
    "payments": PaymentViewSet,
    "approvals": ApprovalViewSet,
    "delegations": DelegationViewSet,
    "approval-rules": ApprovalRuleViewSet,
    "budgets": BudgetViewSet,
    "vendors": VendorViewSet,
    "bank-accounts": BankAccountViewSet,
    "skus": StockedSkuViewSet,
    "stock-movements": inventory.StockMovementViewSet,
    "units": inventory.UnitViewSet,
    "warehouses": inventory.WarehouseViewSet,
    "vendor-prices": inventory.VendorPriceViewSet,
    "companies": settings.CompanyViewSet,
    "cost-centers": settings.CostCenterViewSet,
    "custom-forms": forms.CustomFormViewSet,
    "expense-types": forms.ExpenseTypeViewSet,
    "account-codes": forms.AccountCodeViewSet,
    "tax-codes": settings.TaxCodeViewSet,
    "exchange-rates": settings.ExchangeRateViewSet,
    "webhooks": WebhookViewSet,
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
    *reports.router.urls,
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(), name="docs"),
    re_path("", unknown_route),
]

"""Every route."""

from django.contrib import admin
from django.urls import include, path

from counterfoil.health import health, liveness, readiness

handler400 = "foundation.ui.unreadable.unreadable_request"

urlpatterns = [
    path("healthz", health, name="health"),
    path("livez", liveness, name="liveness"),
    path("readyz", readiness, name="readiness"),
    path("", include("reports.urls")),
    path("reports/", include("reports.report_urls")),
    path("", include("organization.urls")),
    path("settings/", include("organization.settings_urls")),
    path("settings/approval-rules/", include("procurement.rule_urls")),
    path("orders/", include("procurement.urls")),
    path("receipts/", include("procurement.receipt_urls")),
    path("", include("invoices.urls")),
    path("budgets/", include("budgets.urls")),
    path("approvals/", include("approvals.urls")),
    path("vendors/", include("vendors.urls")),
    path("skus/", include("inventory.urls")),
    path("imports/", include("imports.urls")),
    path("webhooks/", include("webhooks.urls")),
    path("status/", include("counterfoil.status.urls")),
    path("supplier/", include("portal.urls")),
    path("admin/", admin.site.urls),
    path("compat/", include("compat.urls")),
    path("api/v1/", include("counterfoil.api.urls")),
]

handler500 = "foundation.ui.failures.server_error"

"""Every report. One that is declared here has its pages, its exports and its API routes."""

from django.utils.translation import gettext_lazy as _

from organization.roles import Permission
from reports.groupings import BUDGET, COST_CENTER, MONTH, SKU, VENDOR
from reports.shape import Figure, Report, Unit
from reports.sources.accruals import accruals
from reports.sources.budgets import budgets
from reports.sources.commitments import commitments
from reports.sources.deliveries import late_deliveries
from reports.sources.payables import payables
from reports.sources.performance import performance
from reports.sources.spend import spend

# A report covers everybody's orders, so seeing one's own is not enough.
_ORDERS = (Permission.VIEW_ALL_ORDERS,)
_INVOICES = (*_ORDERS, Permission.VIEW_INVOICES)

SPEND = Report(
    slug="spend",
    title=_("Spend"),
    about=_("Invoices less credit notes, without tax, by invoice date. Held ones are apart."),
    needs=_INVOICES,
    source=spend,
    groupings=(VENDOR, COST_CENTER, SKU, MONTH),
    filters=("since", "until", "vendor", "cost_center", "sku"),
    figures=(Figure("spend", _("Spend")), Figure("held", _("Held, not counted"))),
    ranked_by="spend",
    charted=("spend",),
)

COMMITMENTS = Report(
    slug="commitments",
    title=_("Open commitments"),
    about=_("What is ordered and has yet to be invoiced, without tax, at the orders’ prices."),
    needs=_ORDERS,
    source=commitments,
    groupings=(VENDOR, COST_CENTER, SKU),
    filters=("vendor", "cost_center", "sku"),
    figures=(Figure("committed", _("Committed")), Figure("received", _("Of which received"))),
    ranked_by="committed",
    charted=("committed",),
)

ACCRUALS = Report(
    slug="received-not-invoiced",
    title=_("Received, not invoiced"),
    about=_("What to accrue at the end of a day, without tax, at the orders’ prices."),
    needs=(*_INVOICES, Permission.VIEW_RECEIPTS),
    source=accruals,
    groupings=(VENDOR, COST_CENTER, SKU),
    filters=("as_of", "vendor", "cost_center", "sku"),
    figures=(
        Figure("accrual", _("To accrue")),
        Figure("held", _("Of which on held invoices")),
        Figure("invoiced_ahead", _("Invoiced, not received")),
    ),
    ranked_by="accrual",
    charted=("accrual",),
)

_AGES = (
    Figure("not_due", _("Not due")),
    Figure("days_1_to_30", _("1–30 days")),
    Figure("days_31_to_60", _("31–60 days")),
    Figure("days_61_to_90", _("61–90 days")),
    Figure("over_90_days", _("Over 90 days")),
    Figure("credits", _("Credits")),
)
PAYABLES = Report(
    slug="payables",
    title=_("Payables by age"),
    about=_("What is owed, with tax, by days past the due date. Held invoices are apart."),
    needs=_INVOICES,
    source=payables,
    groupings=(VENDOR,),
    filters=("as_of", "vendor"),
    figures=(
        *_AGES,
        Figure("owed", _("Owed"), adds=tuple(age.name for age in _AGES)),
        Figure("held", _("Held")),
    ),
    ranked_by="owed",
    charted=tuple(age.name for age in _AGES),
)

LATE_DELIVERIES = Report(
    slug="late-deliveries",
    title=_("Late deliveries"),
    about=_("Lines of placed orders that are past their delivery date and have not fully arrived."),
    needs=_ORDERS,
    source=late_deliveries,
    groupings=(VENDOR, SKU),
    filters=("vendor", "sku"),
    figures=(
        Figure("lines", _("Late lines"), Unit.COUNT),
        Figure("days_late", _("Most days late"), Unit.DAYS),
        Figure("outstanding", _("Still to arrive")),
    ),
    ranked_by="days_late",
    charted=("days_late",),
)

PERFORMANCE = Report(
    slug="vendor-performance",
    title=_("Vendor performance"),
    about=_("Lines that arrived in full by their date, and what was billed above orders’ prices."),
    needs=(*_INVOICES, Permission.VIEW_RECEIPTS),
    source=performance,
    groupings=(VENDOR,),
    filters=("since", "until", "vendor"),
    figures=(
        Figure("lines_due", _("Lines due"), Unit.COUNT),
        Figure("on_time", _("On time"), Unit.COUNT),
        Figure("late", _("Late"), Unit.COUNT),
        Figure("on_time_rate", _("On-time rate"), Unit.PERCENT, ratio=("on_time", "lines_due")),
        Figure("spend", _("Spend")),
        Figure("price_variance", _("Price variance")),
        Figure(
            "variance_rate", _("Variance rate"), Unit.PERCENT, ratio=("price_variance", "spend")
        ),
    ),
    ranked_by="spend",
    charted=("on_time_rate",),
)

BUDGETS = Report(
    slug="budgets",
    title=_("Budget against actual"),
    about=_("Each budget over its whole period, without tax, by the orders’ dates."),
    needs=(*_INVOICES, Permission.VIEW_SETTINGS),
    source=budgets,
    groupings=(BUDGET,),
    filters=("in_force_on", "cost_center"),
    figures=(
        Figure("amount", _("Amount"), has_documents=False),
        Figure("pending", _("Pending")),
        Figure("committed", _("Committed")),
        Figure("spent", _("Spent")),
        Figure("available", _("Available"), has_documents=False),
        Figure("used", _("Used"), Unit.PERCENT, ratio=("taken", "amount"), has_documents=False),
        Figure("without_rate", _("Lacking a rate"), Unit.COUNT),
    ),
    ranked_by="used",
    charted=("used",),
)

REPORTS = (SPEND, COMMITMENTS, ACCRUALS, PAYABLES, LATE_DELIVERIES, PERFORMANCE, BUDGETS)

"""Drafts are edited through the order services. Any other order is read-only."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from foundation.admin.editing import EditableRows, ServiceAdmin
from foundation.admin.forms import ParsingForm, Submission
from foundation.admin.reading import Rows
from foundation.money.formats import format_money
from foundation.parties.models import PAYMENT_FIELDS
from foundation.records.models import CodedRecord
from foundation.ui.fields import AttributesField
from organization.roles import Permission
from procurement import lifecycle
from procurement.admin.approvals import BY_COMPANY, only_company
from procurement.drafting.header import ADDRESS_FIELDS
from procurement.inputs import LineInput, OrderInput
from procurement.lifecycle import Action
from procurement.models import OrderLine, PurchaseOrder
from procurement.queries.orders import orders_visible_to, search_orders
from procurement.services.drafts import create_order, delete_order, update_order


class DraftForm(ParsingForm):
    """Hands on only what was edited, so the services' defaults and prefills apply to the rest."""

    # Left empty on a new record, these are the services' to fill.
    defaulted: tuple[str, ...] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance._state.adding:
            for name in self.defaulted:
                self.fields[name].required, self.fields[name].initial = False, None
                self.initial.pop(name, None)

    def _post_clean(self) -> None:
        """The services change their own, locked copy of the order."""

    def values(self, names: Iterable[str]) -> dict[str, Any]:
        """As the services take them, with other records named by code."""
        parsed = {name: self.cleaned_data[name] for name in names if name in self.cleaned_data}
        return {
            name: value.code if isinstance(value, CodedRecord) else value
            for name, value in parsed.items()
        }


class OrderForm(DraftForm):
    defaulted = ("order_date", "currency")

    custom_attributes = AttributesField()


class LineForm(DraftForm):
    defaulted = ("quantity", "unit_price", "discount_percent")

    def line_input(self) -> LineInput:
        names = set(self.changed_data)
        if "sku" in names:
            # Another SKU fills the cells that are empty, and overwrites none that are not.
            names |= {name for name, value in self.cleaned_data.items() if value not in (None, "")}

        line_id = None if self.instance._state.adding else self.instance.pk
        return LineInput(id=line_id, **self.values(names & set(Lines.fields)))


class Lines(EditableRows):
    model = OrderLine
    form = LineForm
    fields = (
        "sku",
        "description",
        "quantity",
        "unit",
        "unit_price",
        "discount_percent",
        "tax_code",
    )
    max_num = 60

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else 1


class PricedLines(Rows):
    model = OrderLine
    fields = (
        *("position", "item_code", "description", "quantity", "unit", "unit_price"),
        *("net", "tax", "total"),
    )


_NEW = (
    (
        None,
        {
            "fields": (
                "company",
                "vendor",
                "title",
                "cost_center",
                "custom_form",
                "number",
                "order_date",
                "currency",
                "custom_attributes",
            ),
            "description": _("Left empty, the number, date and currency are filled in for you."),
        },
    ),
)

_STORED = (
    (None, {"fields": ("number", "company", "status", "vendor", "title", "description")}),
    (
        _("Dates and coding"),
        {"fields": ("order_date", "delivery_date", "cost_center", "reference")},
    ),
    (_("Custom fields"), {"fields": ("custom_form", "custom_attributes")}),
    (_("Money"), {"fields": ("currency", "prices_include_tax", "shipping_cost", "totals")}),
    (
        _("Supplier and terms"),
        {
            "classes": ("collapse",),
            "fields": (
                *("vendor_address", "vendor_reference", "supplier_note", "send_email"),
                *("stated_tax_id", "stated_provincial_tax_id"),
                *(*PAYMENT_FIELDS, "advance_percent", "terms_and_conditions"),
            ),
        },
    ),
    (
        _("Delivery"),
        {
            "classes": ("collapse",),
            "fields": (
                *("bill_to", "ship_to", "delivery_contact", "delivery_phone"),
                *("delivery_instructions", "shipping_method", "shipping_terms"),
            ),
        },
    ),
    (
        _("More"),
        {
            "classes": ("collapse",),
            "fields": (
                *("kind", "matching", "tax_rounding", "shipping_tax_code", "needed_by"),
                *("due_date", "expiry_date", "requested_by", "ledger_code", "external_id"),
            ),
        },
    ),
)


@admin.register(PurchaseOrder)
class OrderAdmin(ServiceAdmin):
    view_permission = Permission.VIEW_OWN_ORDERS
    change_permission = Permission.RAISE_ORDERS
    visible_to = orders_visible_to
    delete_service = delete_order

    list_display = ("number", "vendor", "title", "company", "order_date", "status", "total")
    list_filter = ("status", BY_COMPANY)
    search_fields = ("number",)
    form = OrderForm
    inlines = (Lines,)
    view_inlines = (PricedLines,)
    change_form_template = "admin/order_form.html"

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[PurchaseOrder], search_term: str
    ) -> tuple[QuerySet[PurchaseOrder], bool]:
        return search_orders(queryset, search_term), False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._allows(request, obj, Action.EDIT)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._allows(request, obj, Action.DELETE)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return _STORED if obj else _NEW

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("company", "status", "totals", *ADDRESS_FIELDS) if obj else ()

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return only_company(self.actor(request))

    def save(self, posted: Submission) -> PurchaseOrder:
        form: Any = posted.form
        values = form.values(form.changed_data)
        if "lines" in posted.rows:
            values["lines"] = [row.line_input() for row in posted.rows["lines"]]

        data = OrderInput(**values)
        if form.instance._state.adding:
            return create_order(data, actor=posted.actor)
        return update_order(form.instance.pk, data, actor=posted.actor, version=posted.version)

    @admin.display(description=_("totals"))
    def totals(self, order: PurchaseOrder) -> str:
        figures = {
            name: format_money(getattr(order, name), order.currency)
            for name in ("subtotal", "shipping", "tax", "total")
        }
        return _("%(subtotal)s + shipping %(shipping)s + tax %(tax)s = %(total)s") % figures

    def _allows(self, request: HttpRequest, order: PurchaseOrder | None, action: Action) -> bool:
        actor = self.actor(request)
        if order is None:
            return actor.can(self.change_permission)
        return lifecycle.obstacle(order, action, actor) is None

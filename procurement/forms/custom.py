"""What the order form's script needs to draw custom fields."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from organization.models import CustomField, CustomForm
from procurement.models import PurchaseOrder


def offered_forms(order: PurchaseOrder) -> list[CustomForm]:
    """Those that can be chosen, and the one that the order has."""
    is_offered = Q(is_active=True, is_for_orders=True) | Q(pk=order.custom_form_id)
    return list(CustomForm.objects.filter(is_offered))


def form_choices(order: PurchaseOrder, offered: Sequence[CustomForm]) -> list[tuple[str, str]]:
    """Where the company has a default, an order cannot be left without a form."""
    choices = [(form.code, form.name) for form in offered]
    if order.company.custom_form_id and order.custom_form_id:
        return choices
    return [("", _("None")), *choices]


def definitions(offered: Sequence[CustomForm]) -> list[dict[str, Any]]:
    fields = list(CustomField.objects.filter(form__in=offered))
    return [
        {
            "code": form.code,
            "accepts_other_fields": form.accepts_other_fields,
            "allows_allocations": form.allows_allocations,
            "fields": [_definition(field) for field in fields if field.form_id == form.pk],
        }
        for form in offered
    ]


def _definition(field: CustomField) -> dict[str, Any]:
    names = ("level", "name", "type", "is_required", "depends_on")
    return {
        **{name: getattr(field, name) for name in names},
        "label": str(field),
        "options": list(field.options.items()),
    }

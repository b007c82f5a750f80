"""The order form, and the previews that its script asks for."""

from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from budgets.effects import Effect
from foundation.errors import Conflict, Invalid, Problem, Refusal, Stale
from foundation.files.downloads import pdf_response
from foundation.money.currencies import MINOR_DIGITS
from foundation.money.formats import format_amount
from foundation.money.typed import typed_number
from foundation.ui.editing import posted
from foundation.ui.fields import address_choice, address_options
from foundation.ui.submissions import posted_version, submit_once
from inventory.models import Warehouse
from inventory.queries import units_visible_to
from organization.access import Actor
from organization.models import AccountCode, CostCenter, ExpenseType, TaxCode
from organization.queries import choose_company, companies_of
from organization.roles import Permission
from organization.views.session import actor_of
from procurement import lifecycle
from procurement.drafting.header import blank_order
from procurement.drafting.lines import vendor_part_numbers
from procurement.forms.custom import definitions
from procurement.forms.editor import OrderEditor, is_for_script
from procurement.forms.header import FROM_VENDOR, HeaderForm, code_choices
from procurement.forms.lines import row_of
from procurement.inputs import LineInput, OrderInput
from procurement.lifecycle import Action
from procurement.models import Matching, PurchaseOrder
from procurement.printing import render_order
from procurement.queries.budgeting import budget_effects
from procurement.queries.documents import pdf_name
from procurement.queries.orders import get_order
from procurement.services.drafts import Preview, create_order, preview_order, update_order
from procurement.services.submission import submit_order


def order_form(request: HttpRequest, pk: UUID | None = None) -> HttpResponse:
    actor = actor_of(request, Permission.RAISE_ORDERS)
    if not pk and "company" not in request.GET and len(companies := companies_of(actor)) > 1:
        return render(request, "procurement/choose_company.html", {"companies": companies})

    order = _order_to_edit(request, actor, pk)
    editor = OrderEditor(posted(request), order=order)
    if request.method != "POST":
        if not pk:
            editor.header.initial["vendor"] = request.GET.get("vendor", "")
        return editor_page(request, actor, editor, order.version)

    try:
        return submit_once(request, lambda: _save(request, actor, editor, pk))
    except (Invalid, Conflict, Stale) as refusal:
        if "vendor" in editor.header.changed_data:
            editor.header.offer_addresses(_preview(actor, editor.input, pk).order)
        editor.show(refusal)
        return editor_page(request, actor, editor, posted_version(request), status=400)


@require_POST
def order_preview(request: HttpRequest, pk: UUID | None = None) -> JsonResponse:
    """Live totals, from the same code that saving runs."""
    actor = actor_of(request, Permission.RAISE_ORDERS)
    editor = OrderEditor(request.POST, order=_order_to_edit(request, actor, pk))
    preview = _preview(actor, editor.input, pk)

    answer = live_figures(preview.order, Invalid([*editor.problems, *preview.problems]).problems)
    if not preview.problems:
        answer["budget"] = live_budget(budget_effects(preview.order))
    if editor.header.is_behind_vendor and "vendor" not in editor.header.errors:
        answer["vendor_defaults"] = _vendor_defaults(preview.order)
    return JsonResponse(answer)


@require_POST
def pdf_preview(request: HttpRequest, pk: UUID | None = None) -> HttpResponseBase:
    """The PDF of what the form holds. Nothing is stored."""
    actor = actor_of(request, Permission.RAISE_ORDERS)
    editor = OrderEditor(request.POST, order=_order_to_edit(request, actor, pk))
    preview = _preview(actor, editor.input, pk)
    if problems := [*editor.problems, *preview.problems]:
        raise Refusal("invalid", _("Correct the following in the form, and try again."), problems)

    order = preview.order
    order.number = order.number or _("(no number yet)")
    return pdf_response(BytesIO(render_order(order)), pdf_name(order))


def live_budget(effects: Sequence[Effect], *, is_amendment: bool = False) -> str:
    context = {"effects": effects, "is_request": True, "is_amendment": is_amendment}
    return render_to_string("budgets/effects.html", context).strip()


def live_figures(order: PurchaseOrder, problems: Sequence[Problem]) -> dict[str, Any]:
    answer: dict[str, Any] = {
        "problems": _for_script(problems),
        "default_tax_code": _default_tax_code(order),
        "terms": render_to_string("procurement/form/terms.html", {"order": order}),
    }
    if order.currency in MINOR_DIGITS:
        answer["totals"] = render_to_string("procurement/totals.html", {"order": order})
        answer["lines"] = [
            {
                "amount": format_amount(
                    line.total if order.prices_include_tax else line.net, order.currency
                ),
                "quantity": typed_number(line.quantity),
            }
            for line in order.line_list
        ]
    return answer


@require_POST
def line_prefill(request: HttpRequest, pk: UUID | None = None) -> JsonResponse:
    """The row that a SKU gives, with this vendor's price and pack. Null if there is no such SKU."""
    actor = actor_of(request, Permission.RAISE_ORDERS)
    editor = OrderEditor(request.POST, order=_order_to_edit(request, actor, pk))
    data = replace(editor.input, lines=[LineInput(sku=request.POST.get("sku", ""))])
    return prefilled_row(_preview(actor, data, pk).order)


def prefilled_row(order: PurchaseOrder) -> JsonResponse:
    line = order.line_list[-1]
    is_found = line.sku and order.currency in MINOR_DIGITS
    return JsonResponse({"row": row_of(line, order.currency) if is_found else None})


def _order_to_edit(request: HttpRequest, actor: Actor, pk: UUID | None) -> PurchaseOrder:
    if not pk:
        return blank_order(choose_company(actor, request.GET.get("company")), actor.user)

    order = get_order(pk, actor=actor)
    # A post gets further, so that a repeat is recognized and a refusal keeps what was typed.
    if request.method != "POST":
        lifecycle.require(order, Action.EDIT, actor)
    return order


def _preview(actor: Actor, data: OrderInput, pk: UUID | None) -> Preview:
    return preview_order(data, actor=actor, order_id=pk)


def _save(request: HttpRequest, actor: Actor, editor: OrderEditor, pk: UUID | None) -> str:
    version = posted_version(request)
    if pk and version != editor.order.version:
        raise Stale(editor.order)
    if editor.problems:
        raise Invalid([*editor.problems, *_preview(actor, editor.input, pk).problems])
    editor.ask_about_dates()

    if pk:
        order = update_order(pk, editor.input, actor=actor, version=version)
    else:
        order = create_order(editor.input, actor=actor)

    try:
        if "submit" in request.POST.getlist("then"):
            submit_order(order.pk, actor=actor)
            messages.success(request, _("%s is submitted.") % order)
        else:
            messages.success(request, _("%s is saved.") % order)
    except Refusal:
        messages.warning(request, _("%s is saved as a draft, but cannot be submitted yet.") % order)
    return order.get_absolute_url()


def editor_page(
    request: HttpRequest,
    actor: Actor,
    editor: OrderEditor,
    version: int,
    *,
    template: str = "procurement/form.html",
    status: int = 200,
) -> HttpResponse:
    order = editor.order
    lines = order.line_list
    context = {
        "order": order,
        "form": editor.header,
        "version": version,
        "marked_problems": editor.marked_problems,
        "state": {
            "rows": editor.rows,
            "problems": _for_script(editor.marked_problems),
            "custom_forms": definitions(editor.header.offered_forms),
            "default_tax_code": _default_tax_code(order),
        },
        "tax_codes": code_choices(TaxCode, (line.tax_code_id for line in lines)),
        "warehouses": code_choices(Warehouse, (line.warehouse_id for line in lines)),
        "cost_centers": code_choices(CostCenter, order.cost_center_ids),
        "account_codes": code_choices(AccountCode)[1:],
        "expense_types": code_choices(ExpenseType)[1:],
        "matchings": [("", _("As the order")), *Matching.choices],
        "units": units_visible_to(actor),
    }
    return render(request, template, context, status=status)


def _for_script(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [
        {"path": each.path, "message": each.message} for each in problems if is_for_script(each)
    ]


def _default_tax_code(order: PurchaseOrder) -> str:
    tax_code = order.vendor.tax_code if order.vendor else None
    return tax_code.code if tax_code and tax_code.is_active else ""


def _vendor_defaults(order: PurchaseOrder) -> dict[str, Any]:
    form = HeaderForm(None, order=order)
    values = {name: form[name].value() for name in (*FROM_VENDOR, "defaults_of")}
    values["vendor_address"] = address_choice(order.vendor_address)
    return {
        "values": {name: "" if value is None else str(value) for name, value in values.items()},
        "addresses": address_options(form.fields["vendor_address"].widget.book),
        "part_numbers": list(vendor_part_numbers(order).items()),
    }

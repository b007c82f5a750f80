"""What stands between a draft and its approvers, and what deserves a second look."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from foundation.errors import Problem
from foundation.records.models import CodedRecord
from organization.models import Company, CostCenter
from procurement.drafting.custom import form_problems, missing_fields
from procurement.models import ApprovalRule, PurchaseOrder, Status
from procurement.pricing import amount_for_approval
from procurement.printing import font_warning
from procurement.queries.approvals import candidate_rules, qualified
from procurement.queries.budgeting import budget_needs_rate
from procurement.queries.documents import kept_ubl
from procurement.staffing import can_be_staffed
from procurement.ubl import ubl_obstacles
from vendors.models import Vendor


@dataclass(frozen=True, slots=True)
class Route:
    """The rules that apply to an amount, and why they could not be followed."""

    amount: Decimal | None
    rules: Sequence[ApprovalRule] = ()
    problems: Sequence[Problem] = ()


def missing_for_submission(order: PurchaseOrder) -> Iterator[Problem]:
    company = order.company
    if not company.is_active:
        yield Problem(("company",), "archived", _("%s is archived.") % company)

    if order.vendor is None:
        yield Problem(("vendor",), "required", _("Choose a vendor."))
    elif not order.vendor.is_active:
        message = _("%s is archived. Choose another vendor, or restore it.")
        yield Problem(("vendor",), "archived", message % order.vendor)

    yield from missing_for_amendment(order)


def missing_for_amendment(order: PurchaseOrder) -> Iterator[Problem]:
    """What an order needs for as long as it is in force."""
    if not any(line.description.strip() and line.quantity for line in order.line_list):
        yield Problem(("lines",), "required", _("Add a line with a description and a quantity."))

    if budget_needs_rate(order):
        message = _("A budget depends on the amount in %s. ") % order.company.currency
        yield Problem(("currency",), "no_rate", message + no_rate_message(order))

    yield from _company_requirements(order)
    yield from form_problems(order)
    yield from missing_fields(order)


def route_for(order: PurchaseOrder, barred: set[str]) -> Route:
    """`barred` holds the ids of the users who had a hand in the order."""
    amount = amount_for_approval(order)
    rules = candidate_rules(order.company, order.vendor_id, order.cost_center_ids)

    if amount is None and any(rule.min_amount for rule in rules):
        message = _("Approval depends on the amount in %(base)s. ") % {
            "base": order.company.currency
        }
        return Route(
            None, problems=[Problem(("currency",), "no_rate", message + no_rate_message(order))]
        )

    return _route(amount, rules, order.company, barred)


def trial_route(
    company: Company, amount: Decimal, vendor: Vendor | None, cost_center: CostCenter | None
) -> Route:
    """The way of such an order, if none of its approvers had a hand in it."""
    cost_center_ids = [cost_center.pk] if cost_center else []
    rules = candidate_rules(company, vendor.pk if vendor else None, cost_center_ids)
    return _route(amount, rules, company, barred=set())


def _route(
    amount: Decimal | None, candidates: Sequence[ApprovalRule], company: Company, barred: set[str]
) -> Route:
    rules = [rule for rule in candidates if amount is None or amount >= rule.min_amount]
    return Route(amount, rules, list(staffing_problems(rules, company, barred)))


def staffing_problems(
    rules: Sequence[ApprovalRule], company: Company, barred: set[str]
) -> Iterator[Problem]:
    needs = []
    for rule in rules:
        people = qualified(rule.approvers.all(), company)
        free = {
            user for user in people if company.allow_self_approval or str(user.pk) not in barred
        }
        needs.append((rule.step, free))

        if not people:
            message = _(
                "Nobody could approve under the rule “%s”: it names no active user who has the "
                "approver role and works for this company. Ask an admin to add one."
            )
            yield Problem((), "no_approver", message % rule)
        elif not free:
            message = _(
                "Nobody could approve under the rule “%s”: each of its approvers raised, edited or "
                "submitted this. Ask an admin to add another."
            )
            yield Problem((), "no_approver", message % rule)

    has_everyone = all(people for _step, people in needs)
    if has_everyone and not company.allow_self_approval and not can_be_staffed(needs):
        message = _(
            "Nobody may decide two steps, and the rules %s have too few different approvers. "
            "Ask an admin to add another."
        )
        yield Problem((), "no_approver", message % ", ".join(f"“{rule}”" for rule in rules))


def warnings_for(order: PurchaseOrder) -> Iterator[str]:
    """Things that do not stop an order, but that its buyer would want to know in time."""
    if order.status in (Status.CLOSED, Status.CANCELLED):
        return
    if warning := font_warning(order):
        yield warning
    yield from _ubl_warnings(order)
    if order.status == Status.ORDERED:
        return

    if order.vendor and order.send_email and not order.to_addresses:
        yield _("%s has no email address, so nothing will be sent.") % order.vendor
    if order.is_editable:
        yield from _draft_warnings(order)


def _ubl_warnings(order: PurchaseOrder) -> Iterator[str]:
    if not (order.vendor and order.vendor.attach_ubl) or kept_ubl(order):
        return
    if obstacles := ubl_obstacles(order):
        message = _("%s wants orders as UBL too, but an email would carry only the PDF.")
        yield f"{message % order.vendor} {obstacles}"


def _draft_warnings(order: PurchaseOrder) -> Iterator[str]:
    if order.exchange_rate is None:
        yield no_rate_message(order)
    if order.delivery_date and order.delivery_date < order.order_date:
        yield _("The delivery date is before the order date.")

    used: set[CodedRecord | None] = {order.cost_center, order.shipping_tax_code}
    for line in order.line_list:
        used |= {line.sku, line.tax_code, line.warehouse}
        used |= {allocation.cost_center for allocation in line.allocation_list}
    if archived := sorted(record.code for record in used if record and not record.is_active):
        yield _("It uses archived records: %s.") % ", ".join(archived[:20])


def no_rate_message(order: PurchaseOrder) -> str:
    message = _(
        "There is no exchange rate from %(currency)s to %(base)s for %(day)s. An admin can add one."
    )
    return message % {
        "currency": order.currency,
        "base": order.company.currency,
        "day": order.order_date.isoformat(),
    }


def _company_requirements(order: PurchaseOrder) -> Iterator[Problem]:
    company = order.company
    required = _("%s requires this on every order.") % company

    if company.require_description and not order.description.strip():
        yield Problem(("description",), "required", required)
    if company.require_payment_terms and not order.has_payment_terms:
        yield Problem(("payment_terms",), "required", required)

    dated = order.line_list and all(line.delivery_date for line in order.line_list if line.quantity)
    if company.require_delivery_date and not order.delivery_date and not dated:
        yield Problem(("delivery_date",), "required", required)

    if company.require_cost_center and order.cost_center is None and _has_uncharged_cost(order):
        message = _("%s requires a cost center: choose one, or allocate every line in full.")
        yield Problem(("cost_center",), "required", message % company)


def _has_uncharged_cost(order: PurchaseOrder) -> bool:
    return bool(order.shipping) or any(
        (not line.allocation_list and line.quantity)
        or line.unallocated
        or any(allocation.cost_center is None for allocation in line.allocation_list)
        for line in order.line_list
    )

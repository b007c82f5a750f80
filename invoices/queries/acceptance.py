"""Who may accept a held invoice, and which approvals that takes."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from foundation.errors import Conflict, Forbidden, Problem, Refusal
from foundation.money.rounding import ZERO, convert
from invoices.matching import Match
from invoices.models import Code, Discrepancy, Invoice
from invoices.models.discrepancies import UNACCEPTABLE
from organization.access import Actor
from organization.queries import exchange_rate
from organization.roles import Permission
from procurement.queries.approvals import candidate_rules
from procurement.queries.readiness import Route, staffing_problems


def acceptance_obstacle(
    invoice: Invoice, actor: Actor, discrepancies: Sequence[Discrepancy]
) -> Refusal | None:
    """Pages ask the same question to draw their button."""
    if refusal := actor.refusal(Permission.ENTER_INVOICES):
        return refusal
    if not invoice.is_held:
        return Conflict("invoice_not_held", _("%s is not held.") % invoice.title)
    if invoice.awaits_approval:
        return Conflict("wrong_status", _("%s is waiting for approval already.") % invoice.title)

    if str(actor.user_id) in invoice.contributors and not invoice.company.allow_self_approval:
        message = _("You entered or changed this, so someone else in payables must accept it.")
        return Forbidden("own_document", message)

    unacceptable = set(UNACCEPTABLE)
    if invoice.is_credit and not invoice.credits_id:
        # It would free the order's quantity without giving back what was paid for it.
        unacceptable |= {Code.VENDOR, Code.CURRENCY}

    blocking = [each for each in discrepancies if each.code in unacceptable]
    if problems := [Problem((), each.code.value, each.message) for each in blocking]:
        message = _("%s cannot be accepted. Correct it or its order, or void it.")
        return Conflict("invoice_not_ready", message % invoice.title, problems)
    return None


def barred_from(invoice: Invoice, actor: Actor) -> set[str]:
    """Those who cannot approve what `actor` accepts."""
    return {*invoice.contributors, *([str(actor.user_id)] if actor.user else [])}


def route_for_excess(found: Match, actor: Actor) -> Route:
    """The rules that apply to what an invoice bills beyond its orders."""
    invoice, company = found.case.invoice, found.case.invoice.company
    if found.unapproved <= 0:
        return Route(ZERO)

    cost_centers = {pk for order in found.case.orders for pk in order.cost_center_ids}
    cost_centers |= {invoice.cost_center_id} if invoice.cost_center_id else set()
    if company.require_cost_center and not cost_centers:
        message = _("%s requires a cost center. Give the invoice one.") % company
        return Route(None, problems=[Problem(("cost_center",), "required", message)])

    rules = candidate_rules(company, invoice.vendor_id, cost_centers)
    rate = invoice.exchange_rate or exchange_rate(
        invoice.currency, company.currency, invoice.issue_date
    )
    if rate is None and any(rule.min_amount for rule in rules):
        message = _(
            "Approval depends on the amount in %(base)s, and there is no exchange rate from "
            "%(currency)s for %(day)s. An admin can add one."
        ) % {"base": company.currency, "currency": invoice.currency, "day": invoice.issue_date}
        return Route(None, problems=[Problem(("currency",), "no_rate", message)])

    amount = None if rate is None else convert(found.unapproved, rate, company.currency)
    rules = [rule for rule in rules if amount is None or amount >= rule.min_amount]
    return Route(
        amount, rules, list(staffing_problems(rules, company, barred_from(invoice, actor)))
    )

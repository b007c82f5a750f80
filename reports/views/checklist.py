"""A new admin's way to the first order. Each step is ticked by what is there."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from foundation.mail.sending import has_mail_server
from organization.access import Actor
from organization.queries import companies_of, tax_codes_visible_to, users_visible_to
from organization.roles import Permission
from procurement.queries.approvals import rules_visible_to
from procurement.queries.orders import orders_visible_to


@dataclass(frozen=True, slots=True)
class Step:
    title: str
    about: str
    url: str
    is_done: bool
    is_optional: bool = False


@dataclass(frozen=True, slots=True)
class Checklist:
    steps: list[Step]

    @property
    def done(self) -> int:
        return sum(step.is_done for step in self.steps)

    @property
    def next(self) -> Step:
        return next(step for step in self.steps if not (step.is_done or step.is_optional))


def checklist_for(actor: Actor) -> Checklist | None:
    """None once an order has been placed."""
    if not actor.can(Permission.CHANGE_SETTINGS) or actor.company_ids is not None:
        return None
    if orders_visible_to(actor).exclude(ordered_at=None).exists():
        return None
    if (company := companies_of(actor).order_by("created_at").first()) is None:
        return None

    steps = [
        Step(
            _("Add your address and logo"),
            _("Orders print them, and say where to deliver and whom to bill."),
            reverse("settings:details", args=[company.pk]),
            company.addresses.exists(),
        ),
        Step(
            _("Connect a mail server"),
            _("Set EMAIL_URL and restart. Until then, emails are saved as files and reach nobody."),
            reverse("status:page"),
            has_mail_server(),
            is_optional=True,
        ),
        Step(
            _("Add a tax code"),
            _("If you pay tax on what you buy."),
            reverse("settings:taxcode_form"),
            tax_codes_visible_to(actor).exists(),
            is_optional=True,
        ),
        Step(
            _("Invite your colleagues"),
            _("Buyers, approvers, stores and payables each get a role."),
            reverse("users:invite"),
            users_visible_to(actor)[1:].exists(),
            is_optional=True,
        ),
        Step(
            _("Say who approves what"),
            _("Without a rule, every order is approved as it is submitted."),
            reverse("rules:form"),
            rules_visible_to(actor).filter(is_active=True).exists(),
            is_optional=True,
        ),
        Step(
            _("Send your first order"),
            _("You can add the vendor as you type it."),
            reverse("orders:form"),
            is_done=False,
        ),
    ]
    return Checklist(steps)

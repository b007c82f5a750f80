"""A company to look around in. It is all invented, and every address is on a reserved domain.

Each module adds one subject through the services. A new subject is a new step in `fill_demo`.
"""

from django.conf import settings
from django.db import transaction
from django.test import override_settings
from django.utils.translation import gettext as _

from counterfoil.demo.banking import add_bank_accounts, add_change_of_bank
from counterfoil.demo.budgets import add_budgets
from counterfoil.demo.catalog import add_catalog
from counterfoil.demo.clock import Clock
from counterfoil.demo.company import add_accounting, add_approval_rules, add_company
from counterfoil.demo.delegation import add_delegation
from counterfoil.demo.inbox import add_inbox
from counterfoil.demo.orders import add_orders
from counterfoil.demo.suppliers import add_supplier_responses
from counterfoil.demo.vendors import add_vendors
from counterfoil.demo.webhooks import add_webhook
from foundation.audit.models import AuditEntry
from foundation.errors import Conflict
from organization.models import User
from organization.queries import is_set_up

HISTORY_IN_WORKING_DAYS = 110


def fill_demo(*, password: str) -> list[User]:
    """Fill an empty installation, all or nothing, and return the users. They share a password."""
    if is_set_up() or AuditEntry.objects.exists():
        message = _("This installation is not empty, so no demo data was added.")
        raise Conflict("not_empty", message)

    # The past's mail is sent as it arises, to nowhere, so that none is left for a real worker.
    offline = override_settings(
        EMAIL_BACKEND="django.core.mail.backends.dummy.EmailBackend", REDIS_URL=""
    )
    clock = Clock()
    with offline, transaction.atomic(), clock.in_charge():
        clock.go_to(working_days_ago=HISTORY_IN_WORKING_DAYS)
        staff = add_company(password=password)
        add_accounting(staff, clock)
        add_approval_rules(staff)
        add_webhook(staff)
        add_vendors(staff)
        add_catalog(staff)
        add_bank_accounts(staff, clock)
        add_orders(staff, clock)
        add_inbox(staff, clock)
        if settings.SUPPLIER_LINK_DAYS:
            add_supplier_responses(staff, clock)
        add_change_of_bank(staff, clock)
        add_delegation(staff, clock)
        add_budgets(staff, clock)

    return staff.users

"""An approver who is away this week."""

from counterfoil.demo.clock import Clock
from counterfoil.demo.company import Staff
from counterfoil.demo.story import work_off_outbox
from organization.models import Company
from procurement.models import Delegation
from procurement.services.delegations import save_delegation


def add_delegation(staff: Staff, clock: Clock) -> None:
    """Finance stands in for the operations manager, and so finds her work on the home page."""
    assert staff.manager.user and staff.finance.user
    clock.go_to(working_days_ago=1)
    delegation = Delegation(
        company=Company.objects.get(),
        approver=staff.manager.user,
        delegate=staff.finance.user,
        starts_on=clock.today,
        ends_on=clock.working_days_ahead(7),
    )
    save_delegation(delegation, actor=staff.manager)
    work_off_outbox()

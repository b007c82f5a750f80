from datetime import time

from approvals.services.reminding import remind_approvers
from foundation.outbox.registry import outbox_task
from organization.models import Company


@outbox_task(daily_at=time(8, 0), name="approvals.tasks.send_reminders")
def send_reminders() -> None:
    for company in Company.objects.filter(is_active=True):
        remind_approvers(company)

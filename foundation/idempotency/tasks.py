from datetime import time, timedelta

from django.utils import timezone

from foundation.idempotency.models import UsedKey
from foundation.outbox.registry import outbox_task

KEEP_KEYS = timedelta(days=30)


@outbox_task(daily_at=time(3, 0), name="foundation.idempotency.tasks.forget_old_keys")
def forget_old_keys() -> None:
    UsedKey.objects.filter(created_at__lt=timezone.now() - KEEP_KEYS).delete()

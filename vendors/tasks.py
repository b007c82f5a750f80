from uuid import UUID

from foundation.outbox.registry import outbox_task
from vendors.events import MERGED
from vendors.services.merging import move_latecomers


@outbox_task(MERGED, name="vendors.tasks.finish_merge")
def finish_merge(vendor_id: str) -> None:
    move_latecomers(UUID(vendor_id))

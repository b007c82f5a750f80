from datetime import time
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.outbox.registry import outbox_task
from imports.models import UNDER_WAY, Import, State
from imports.services import IMPORT_STARTED, forget_old_uploads


def _stop_trying(import_id: str, run: int, error: str) -> None:
    message = _("Nothing was imported: the work was cut short. The server's log has the cause.")
    unfinished = Import.objects.filter(pk=import_id, run=run, state__in=UNDER_WAY)
    unfinished.update(state=State.FAILED, error_code="interrupted", error=message)


@outbox_task(IMPORT_STARTED, on_give_up=_stop_trying, name="imports.tasks.import_upload")
def import_upload(import_id: str, run: int) -> None:
    from imports.background import run_import  # Every process loads this module; few read files.

    run_import(UUID(import_id), run)


@outbox_task(daily_at=time(3, 30), name="imports.tasks.forget_uploads")
def forget_uploads() -> None:
    forget_old_uploads()

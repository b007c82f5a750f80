import logging

from django.db import transaction
from django.utils.translation import gettext as _

from counterfoil.status.queries import require_operator, troubled_jobs
from foundation.errors import Conflict
from foundation.mail.tasks import TEST_QUEUED
from foundation.outbox.services import hurry, publish, revive
from organization.access import Actor

logger = logging.getLogger(__name__)


@transaction.atomic
def retry_job(job_id: int, *, actor: Actor) -> None:
    require_operator(actor)
    job = troubled_jobs().filter(pk=job_id).first()
    if job is None:
        raise Conflict("nothing_to_retry", _("This job is done, or cannot be retried from here."))

    revive(job)
    hurry(job)
    logger.info("%s is retried.", job, extra={"facts": {"job_id": job.pk, "user": actor.user_id}})


@transaction.atomic
def send_test_email(*, actor: Actor) -> None:
    """Through the outbox, so that it tests the worker and the worker's settings too."""
    require_operator(actor)
    assert actor.user
    publish(TEST_QUEUED, to=actor.user.email)

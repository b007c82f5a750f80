"""Recording what cannot be undone, such as a sent email, across a restart of the database."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

PAUSE_SECONDS = 0.5


def despite_outage(record: Callable[[], Result]) -> Result:
    """Keep trying for as long as a lease lasts. After that, another worker has the job.

    `record` must be safe to repeat, because a commit can succeed and its answer be lost.
    """
    deadline = time.monotonic() + settings.JOB_LEASE_SECONDS
    while True:
        try:
            return record()
        except (OperationalError, InterfaceError) as error:
            if connection.in_atomic_block or time.monotonic() > deadline:
                raise
            logger.warning("A job's result waits for the database: %s", error)

        connection.close()
        time.sleep(PAUSE_SECONDS)

"""The Celery worker, with beat inside it."""

import os
from collections.abc import Callable
from typing import Any

from celery import platforms, signals
from django.db import close_old_connections

from counterfoil.celery import app
from foundation.outbox import heartbeat
from foundation.outbox.models import WorkerKind


def run_worker(*, concurrency: int, on_ready: Callable[[], None]) -> None:
    """Work until told to stop. Any number can run: each sweeps, and leases keep them apart."""

    def announce(**_details: Any) -> None:
        on_ready()

    signals.worker_ready.connect(announce, weak=False)
    signals.setup_logging.connect(_keep_our_logging)
    signals.beat_embedded_init.connect(_end_with_worker)
    signals.worker_shutdown.connect(_sign_off)
    heartbeat.sign_on(WorkerKind.CELERY)

    app.start(
        [
            "--quiet",
            "worker",
            f"--concurrency={concurrency}",
            f"--hostname=counterfoil-{os.getpid()}@%h",
            "--beat",
            # In memory, so there is no schedule file. The outbox knows what is due.
            "--scheduler=celery.beat:Scheduler",
            # Workers have nothing to tell each other.
            "--without-gossip",
            "--without-heartbeat",
            "--without-mingle",
        ]
    )


def _sign_off(**_details: Any) -> None:
    close_old_connections()
    heartbeat.sign_off()


def _keep_our_logging(**_details: Any) -> None:
    """Celery replaces the handlers and the format unless this signal has a receiver."""


def _end_with_worker(**_details: Any) -> None:
    """Celery does this for its pool, but would leave beat running if the worker were killed."""
    platforms.set_pdeathsig("SIGKILL")

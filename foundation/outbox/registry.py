"""Declaring tasks."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import time
from typing import TypeVar

from celery import shared_task

Function = TypeVar("Function", bound=Callable[..., None])


class TryLater(Exception):
    """A failure that is expected to pass, such as a mail server that is down."""


class GiveUp(Exception):
    """A failure that trying again cannot mend."""


@dataclass(frozen=True, slots=True)
class Task:
    name: str
    run: Callable[..., None]
    daily_at: time | None
    on_give_up: Callable[..., None] | None


TASKS: dict[str, Task] = {}
SUBSCRIBERS: dict[str, list[str]] = defaultdict(list)


def outbox_task(
    *topics: str, daily_at: time | None = None, on_give_up: Callable[..., None] | None = None
) -> Callable[[Function], Function]:
    """Make a function a Celery task that runs for each event of `topics`, or daily (in UTC).

    It is called with the event's payload, at least once, so it must be safe to repeat. If it never
    succeeds, `on_give_up` is called with the payload and the last `error`. Stored jobs refer to a
    task by its module and name, so renaming one needs a data migration.
    """

    def register(function: Function) -> Function:
        name = f"{function.__module__}.{function.__name__}"
        TASKS[name] = Task(name, function, daily_at, on_give_up)
        for topic in topics:
            SUBSCRIBERS[topic].append(name)

        @shared_task(name=name)
        def run_under_lease(job_id: int) -> None:
            from foundation.outbox.runner import run_job  # The runner imports this module.

            run_job(job_id)

        return function

    return register

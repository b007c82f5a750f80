"""Declaring tasks."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import time
from typing import TypeVar

from celery import shared_task
from django.core.exceptions import ImproperlyConfigured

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
    *topics: str,
    daily_at: time | None = None,
    on_give_up: Callable[..., None] | None = None,
    name: str | None = None,
) -> Callable[[Function], Function]:
    """Make a function a Celery task that runs for each event of `topics`, or daily (in UTC).

    It is called with the event's payload, at least once, so it must be safe to repeat. If it never
    succeeds, `on_give_up` is called with the payload and the last `error`.

    Stored jobs and schedules refer to the task by `name`, which must never change. Without one it
    is the function's import path, and moving the function would strand them.
    """

    def register(function: Function) -> Function:
        task = Task(name or _path_of(function), function, daily_at, on_give_up)
        if other := TASKS.get(task.name):
            raise ImproperlyConfigured(
                f"{_path_of(other.run)} and {_path_of(function)} are both the task {task.name}."
            )

        TASKS[task.name] = task
        for topic in topics:
            SUBSCRIBERS[topic].append(task.name)

        @shared_task(name=task.name)
        def run_under_lease(job_id: int) -> None:
            from foundation.outbox.runner import run_job  # The runner imports this module.

            run_job(job_id)

        return function

    return register


def _path_of(function: Callable[..., None]) -> str:
    return f"{function.__module__}.{function.__name__}"

"""Takes a system through the work, and checks every answer."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from math import ceil
from typing import TypeVar

from benchmarks.comparison.work import PAGE, System, WrongAnswer, check, lines_of

T = TypeVar("T")

SMALL, LARGE = 10, 1000


class Work(StrEnum):
    CREATE = "Create a 10-line order and get its totals"
    CREATE_LARGE = "Create a 1,000-line order"
    READ = "Read a 10-line order"
    LIST_DRAFTS = "List 50 drafts"
    LIST = "List 50 orders with vendor and total"
    PLACE = "Submit and place a 10-line order"


@dataclass(frozen=True, slots=True)
class Times:
    """In milliseconds."""

    samples: list[float]

    def percentile(self, rank: int) -> float:
        return sorted(self.samples)[ceil(len(self.samples) * rank / 100) - 1]

    @property
    def median(self) -> float:
        return self.percentile(50)


@dataclass(frozen=True, slots=True)
class Result:
    times: dict[Work, Times]
    megabytes: int
    megabytes_after_large: int


def measure(system: System, *, calls: int, can_place: bool = True) -> Result:
    """A tenth as many calls again come first, untimed. A large order gets a twentieth of them."""
    warm_up = ceil(calls / 10)
    rounds = range(warm_up + calls)
    ids = []

    def create(count: int) -> None:
        ids.append(check(system.create(lines_of(count)), count).id)

    def list_page(_round: int) -> None:
        if len(page := system.newest()) != PAGE:
            raise WrongAnswer(f"The list has {len(page)} orders.")
        for each in page:
            check(each, SMALL, is_listed=True)

    times = {
        Work.CREATE: _timed(lambda _round: create(SMALL), rounds, warm_up),
        Work.READ: _timed(lambda each: check(system.read(each), SMALL), ids, warm_up),
        Work.LIST_DRAFTS: _timed(list_page, rounds, warm_up),
    }
    if can_place:
        times[Work.PLACE] = _timed(lambda each: check(system.place(each), SMALL), ids, warm_up)
    times[Work.LIST] = _timed(list_page, rounds, warm_up)

    megabytes = system.worker_megabytes()
    times[Work.CREATE_LARGE] = _timed(create, [LARGE] * (1 + ceil(calls / 20)), 1)
    return Result(times, megabytes, system.worker_megabytes())


def _timed(act: Callable[[T], object], arguments: Iterable[T], warm_up: int) -> Times:
    samples = []
    for argument in arguments:
        start = time.perf_counter()
        act(argument)
        samples.append((time.perf_counter() - start) * 1000)
    return Times(samples[warm_up:])

"""Things that happen at the same moment, each on a database connection of its own."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import pytest
from django.db import connection

from foundation.errors import Refusal

# Other connections see only what is committed, so a race cannot run in a test's transaction.
committed = pytest.mark.django_db(transaction=True)


@dataclass
class Outcome:
    results: list = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)

    @property
    def refusal_codes(self):
        return [refusal.code for refusal in self.refusals]


def race(*acts):
    """Start all `acts` together. An error other than a refusal fails the test.

    Mention `office.buyer` and the like beforehand, or the threads will race to create them too.
    """
    assert not connection.in_atomic_block, "Mark the test as `committed`."
    start = threading.Barrier(len(acts))

    def run(act):
        try:
            connection.ensure_connection()
            start.wait(timeout=30)
            return act()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(acts)) as pool:
        futures = [pool.submit(run, act) for act in acts]

    outcome = Outcome()
    for future in futures:
        try:
            outcome.results.append(future.result())
        except Refusal as refusal:
            outcome.refusals.append(refusal)
    return outcome

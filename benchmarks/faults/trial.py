"""One run, from an empty folder to the evidence."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Event

from benchmarks.faults.clients import Client, add_master_data, at_work
from benchmarks.faults.database import Database
from benchmarks.faults.evidence import Evidence
from benchmarks.faults.faults import Saboteur
from benchmarks.faults.installations import SET_UPS
from benchmarks.faults.mail_server import MailServer
from benchmarks.faults.programs import Stalled, wait_until

# The longest wait between a young job's attempts, and some to spare.
RETRY_SECONDS = 130


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    set_up: str
    operations: int
    # None for one of each kind.
    faults: int | None
    clients: int
    seed: int
    lease: int
    hang: int


def hold_trial(plan: Plan, folder: Path, say: Callable[[str], None], enough: Event) -> Evidence:
    """Setting `enough` ends the clients' work and the faults early."""
    evidence = Evidence()
    with ExitStack() as cleanup:
        mail = MailServer(evidence.mail, cleanup)
        site = SET_UPS[plan.set_up](folder, mail, cleanup, lease=plan.lease)
        keys = site.start()
        add_master_data(site.urls[0], keys)

        clients = [
            Client(f"C{number:03}", site.urls, keys, evidence, plan.seed)
            for number in range(plan.clients)
        ]
        saboteur = Saboteur(site, evidence, seed=plan.seed, hang=plan.hang)
        with at_work(clients):
            _strike_throughout(plan, saboteur, evidence, say, enough)

        database = Database(site.database_url)
        say(f"The clients have finished. {database.pending_jobs()} jobs are waiting.")
        _let_jobs_finish(database, idle_seconds=plan.lease + RETRY_SECONDS)
        if ended := [program.name for program in site.programs if not program.is_running]:
            raise Stalled(f"{' and '.join(ended)} ended unasked.")

        say("Verifying.")
        evidence.verify_status, evidence.verify_output = site.run("verify")
        evidence.stored = database.writes()
        evidence.placed_numbers = database.placed_numbers()
        evidence.unfinished_jobs = database.unfinished_jobs()

    evidence.logs = {log.name: log.read_text(errors="replace") for log in folder.glob("*.log")}
    return evidence


def _strike_throughout(
    plan: Plan, saboteur: Saboteur, evidence: Evidence, say: Callable[[str], None], enough: Event
) -> None:
    """The clients work until there have been enough faults and enough operations."""

    def operations() -> int:
        return len(set(evidence.acknowledged[:]))

    def has_reached(target: int) -> bool:
        return operations() >= target

    def let_clients_reach(target: int) -> None:
        while (done := operations()) < target and not enough.is_set():
            wait_until(partial(has_reached, done + 1), "a request to succeed")

    faults = saboteur.kinds if plan.faults is None else plan.faults
    for number in range(1, faults + 1):
        # Never straight after the last fault, when every client may be waiting to try again.
        let_clients_reach(max(plan.operations * number // (faults + 1), operations() + 8))
        if enough.is_set():
            return
        saboteur.strike()
        say(f"{number}/{faults} {evidence.faults[-1].name}; {operations():,} operations so far.")
    let_clients_reach(plan.operations)


def _let_jobs_finish(database: Database, *, idle_seconds: int) -> None:
    """Until none is left, or they have stopped getting fewer. The judge names what remains."""
    fewest, since = database.pending_jobs(), time.monotonic()
    while fewest and time.monotonic() - since < idle_seconds:
        time.sleep(1)
        if (pending := database.pending_jobs()) < fewest:
            fewest, since = pending, time.monotonic()

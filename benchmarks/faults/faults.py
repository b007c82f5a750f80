"""The faults. Each lasts until it has been felt, and ends with its part working again."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from random import Random

from benchmarks.faults.evidence import Attempt, Evidence, Fault, Part, Step
from benchmarks.faults.installations import Installation, Scaled
from benchmarks.faults.mail_server import Behavior
from benchmarks.faults.programs import Program, wait_until

OUTAGE_SECONDS = 2


class Saboteur:
    def __init__(self, site: Installation, evidence: Evidence, *, seed: int, hang: int) -> None:
        self._site, self._evidence, self._hang = site, evidence, hang
        self._chance = Random(seed)
        self._deck: list[str] = []
        self._name = ""

        self._faults: dict[str, Callable[[], None]] = {
            "kill -9 a web server": self._kill_web_server,
            "kill -9 a web server's supervisor": self._kill_supervisor,
            "kill -9 a worker before acceptance": partial(
                self._kill_worker, Behavior.HOLD_BEFORE_TAKING
            ),
            "kill -9 a worker after acceptance": partial(
                self._kill_worker, Behavior.HOLD_AFTER_TAKING
            ),
            "mail refuses": partial(self._break_mail, Behavior.REFUSE, OUTAGE_SECONDS),
            "mail hangs": partial(self._break_mail, Behavior.HANG, hang),
            "mail drops before acceptance": partial(
                self._break_mail, Behavior.DROP_BEFORE_TAKING, OUTAGE_SECONDS
            ),
            "mail drops after acceptance": self._lose_confirmation,
            "file store unwritable": self._break_store,
        }
        if isinstance(site, Scaled):
            self._faults |= {
                "stop Redis": partial(self._stop_redis, site),
                "freeze Redis": partial(self._freeze_redis, site),
                "flush Redis": partial(self._flush_redis, site),
                "restart PostgreSQL in mid-send": partial(self._restart_database, site),
                "crash PostgreSQL": partial(self._crash_database, site),
            }

    @property
    def kinds(self) -> int:
        return len(self._faults)

    def strike(self) -> None:
        """Every kind comes once before any comes again."""
        if not self._deck:
            self._deck = self._chance.sample(list(self._faults), self.kinds)
        self._name = self._deck.pop()
        self._faults[self._name]()

    def _kill_web_server(self) -> None:
        self._kill(self._chance.choice(self._site.web_servers))

    def _kill_supervisor(self) -> None:
        """Its processes must finish their work and end by themselves."""
        server = self._chance.choice(self._site.web_servers)
        with self._recorded(Part.WEB):
            server.signal_leader(signal.SIGKILL)
            server.wait_until_gone()
            server.start()

    def _kill_worker(self, moment: Behavior) -> None:
        with self._site.mail.behaving(moment) as spell:
            wait_until(lambda: spell.victims, "an order's email")
            self._kill(self._site.senders[spell.victims[0]])

    def _kill(self, program: Program) -> None:
        part = Part.WEB if program in self._site.web_servers else Part.WORKER
        with self._recorded(part) as interrupted:
            interrupted.append(program.name)
            program.discard()
            program.start()

    def _break_mail(self, behavior: Behavior, seconds: int) -> None:
        with self._site.mail.behaving(behavior) as spell, self._recorded(Part.MAIL):
            wait_until(lambda: spell.victims, "an email")
            self._outlast_an_approval(seconds)

    def _lose_confirmation(self) -> None:
        with self._site.mail.behaving(Behavior.DROP_AFTER_TAKING) as spell, self._recorded():
            wait_until(lambda: spell.victims, "an order's email")

    def _break_store(self) -> None:
        with self._recorded(Part.FILES), self._site.store.unwritable():
            self._outlast(OUTAGE_SECONDS, lambda each: not each.succeeded, "a refused upload")

    def _stop_redis(self, site: Scaled) -> None:
        site.redis.discard()
        with self._recorded(Part.REDIS):
            self._outlast_an_approval(OUTAGE_SECONDS)
        site.redis.start()

    def _freeze_redis(self, site: Scaled) -> None:
        site.redis.signal_all(signal.SIGSTOP)
        with self._recorded(Part.REDIS):
            self._outlast_an_approval(self._hang)
        site.redis.signal_all(signal.SIGCONT)

    def _flush_redis(self, site: Scaled) -> None:
        with self._recorded():
            site.redis.flush()

    def _restart_database(self, site: Scaled) -> None:
        """The worker is let go with a sent email to record, and no database to record it in."""
        with site.mail.behaving(Behavior.HOLD_AFTER_TAKING) as spell:
            wait_until(lambda: spell.victims, "an order's email")
            with self._database_stopped(site, signal.SIGINT):
                spell.is_over = True

    def _crash_database(self, site: Scaled) -> None:
        """No checkpoint is written, so it has to recover from its log."""
        with self._database_stopped(site, signal.SIGQUIT):
            pass

    @contextmanager
    def _database_stopped(self, site: Scaled, how: signal.Signals) -> Iterator[None]:
        began = time.monotonic()
        with self._recorded(Part.DATABASE) as interrupted:
            site.postgres.signal_leader(how)
            site.postgres.wait_until_gone()
            yield
            time.sleep(OUTAGE_SECONDS)
            site.postgres.start()

            # A lease is renewed with two thirds of it left, and this may have cost a renewal.
            if time.monotonic() - began > site.lease / 3:
                interrupted += site.senders

    def _outlast_an_approval(self, seconds: int) -> None:
        self._outlast(seconds, lambda each: each.step == Step.APPROVE, "an approval")

    def _outlast(self, seconds: int, is_wanted: Callable[[Attempt], bool], what: str) -> None:
        began, attempts = time.monotonic(), self._evidence.attempts
        earlier = len(attempts)

        def has_happened() -> bool:
            fresh = (each for each in attempts[earlier:] if not each.is_replay)
            return any(each.began > began and is_wanted(each) for each in fresh)

        time.sleep(seconds)
        wait_until(has_happened, f"{what} during the fault '{self._name}'")

    @contextmanager
    def _recorded(self, *down: Part) -> Iterator[list[str]]:
        """The block adds the names of those whom it interrupts."""
        began = time.monotonic()
        interrupted: list[str] = []
        yield interrupted
        fault = Fault(self._name, began, time.monotonic(), down, tuple(interrupted))
        self._evidence.faults.append(fault)

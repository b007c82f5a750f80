"""Programs in the background that can be killed, frozen and started again."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

# Only a failing run waits this long.
PATIENCE_SECONDS = 240


class Stalled(Exception):
    """The run cannot go on."""


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise Stalled(f"Gave up waiting for {what}.")
        time.sleep(0.1)


class Program:
    """It has a process group of its own, and one log for all its lives."""

    def __init__(
        self,
        name: str,
        command: Sequence[object],
        *,
        folder: Path,
        ready: str = "",
        environment: Mapping[str, str] | None = None,
        user: str | None = None,
        last_signal: signal.Signals = signal.SIGKILL,
    ) -> None:
        self.name = name
        self.log = folder / f"{name}.log"
        self._ready = ready.encode()
        self._environment = environment
        self._last_signal = last_signal
        self._process: subprocess.Popen[bytes] | None = None
        self._log_start = 0

        identity = [f"--reuid={user}", f"--regid={user}", "--init-groups"] if user else []
        # So that it ends even if this script is killed.
        with_us = f"--pdeathsig={last_signal.name}"
        self._command = ["setpriv", *identity, with_us, *map(str, command)]

    def launch(self) -> None:
        with self.log.open("ab") as log:
            self._log_start = log.tell()
            self._process = subprocess.Popen(
                self._command,
                env=self._environment,
                cwd=self.log.parent,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def wait_until_ready(self) -> None:
        def is_ready() -> bool:
            if not self.is_running:
                raise Stalled(f"{self.name} ended as it started:\n{self.output.decode()}")
            return self._ready in self.output

        wait_until(is_ready, f"{self.name} to start")

    def start(self) -> None:
        self.launch()
        self.wait_until_ready()

    def run(self) -> tuple[int, str]:
        """Its exit status and output."""
        self.launch()
        assert self._process
        try:
            return self._process.wait(), self.output.decode().strip()
        finally:
            self.discard()

    @property
    def output(self) -> bytes:
        """Since it was last started."""
        return self.log.read_bytes()[self._log_start :]

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def signal_leader(self, number: signal.Signals) -> None:
        if self._process:
            self._process.send_signal(number)

    def signal_all(self, number: signal.Signals) -> None:
        if self._process:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, number)

    def wait_until_gone(self) -> None:
        wait_until(lambda: not self._has_processes(), f"every process of {self.name} to end")
        self._process = None

    def discard(self) -> None:
        self.signal_all(self._last_signal)
        self.wait_until_gone()

    def _has_processes(self) -> bool:
        if self._process is None:
            return False
        if self.is_running:
            return True

        table = subprocess.check_output(["ps", "-Ao", "pgid=,stat="], text=True)
        rows = (row.split() for row in table.splitlines())
        return any(int(group) == self._process.pid and state[0] != "Z" for group, state in rows)

"""Running a process under a cap on memory and on time."""

import os
import resource
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]

# The cap is on processor time, which others' load does not stretch. A process that takes none
# for this long hangs.
_STILL_SECONDS = 60


@dataclass(frozen=True, slots=True)
class Cap:
    megabytes: int
    seconds: int

    def __str__(self) -> str:
        return f"{self.seconds} s, {self.megabytes:,} MB"


@dataclass(frozen=True, slots=True)
class Run:
    exit_code: int
    output: str
    seconds: float
    megabytes: int
    # Empty if it stayed under the cap.
    breach: str


def run_capped(command: Sequence[str], cap: Cap) -> Run:
    """Time and memory are those of the process and all that it starts, together."""
    before, peak = _seconds_of_children(), 0
    ticks, moved_at = 0, time.monotonic()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command, cwd=CHECKOUT, stdout=output, stderr=output, start_new_session=True
        )
        try:
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (cap.seconds + 1,) * 2)
            while process.poll() is None:
                family = list(_family(process.pid))
                peak = max(peak, _megabytes_of(family))
                if (latest := _ticks_of(family)) != ticks:
                    ticks, moved_at = latest, time.monotonic()
                if peak > cap.megabytes or time.monotonic() - moved_at > _STILL_SECONDS:
                    break
                time.sleep(0.1)
        finally:
            if was_stopped := process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

        output.seek(0)
        text = output.read().decode(errors="replace")

    seconds, breach = _seconds_of_children() - before, ""
    if peak > cap.megabytes:
        breach = f"took more than {cap.megabytes} MB"
    elif seconds > cap.seconds:
        breach = f"took more than {cap.seconds} s"
    elif was_stopped:
        breach = "hung"
    return Run(process.returncode, text, seconds, peak, breach)


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _ticks_of(family: Sequence[int]) -> int:
    ticks = 0
    for each in family:
        with suppress(OSError):
            user, system = Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split()[11:13]
            ticks += int(user) + int(system)
    return ticks


def _megabytes_of(family: Sequence[int]) -> int:
    """The kernel's high-water marks catch a peak that falls between two looks."""
    now = highest = 0
    for each in family:
        with suppress(OSError, KeyError):
            lines = Path(f"/proc/{each}/status").read_text().splitlines()
            status = dict(line.split(":", 1) for line in lines)
            now += int(status["VmRSS"].split()[0])
            highest = max(highest, int(status["VmHWM"].split()[0]))
    return max(now, highest) // 1024


def _family(pid: int) -> Iterator[int]:
    yield pid
    with suppress(OSError):
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                yield from _family(int(child))

"""Break a running installation while clients use it, and check that its promises held.

It needs Linux and the `test` extra; the scaled set-up also needs PostgreSQL's and Redis's programs.
On SIGUSR1 it ends the work early and judges what there is.
"""

import argparse
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path
from threading import Event
from types import FrameType

from benchmarks.faults.installations import SET_UPS
from benchmarks.faults.judge import breaches_in
from benchmarks.faults.programs import Stalled
from benchmarks.faults.report import report
from benchmarks.faults.trial import Plan, hold_trial

_STOP_SIGNALS = (signal.SIGALRM, signal.SIGTERM, signal.SIGINT, signal.SIGHUP)


class _Stopped(BaseException):
    """Not an Exception, which a library might take for a failure of its own and try again."""


def main() -> None:
    options = vars(_parser().parse_args())
    time_limit = options.pop("time_limit")
    plan, began = Plan(**options), time.monotonic()

    def say(text: str) -> None:
        sys.stderr.write(f"{time.monotonic() - began:5.0f} s  {text}\n")

    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)
    signal.alarm(time_limit)
    enough = Event()
    signal.signal(signal.SIGUSR1, lambda *_details: enough.set())

    folder = Path(tempfile.mkdtemp(prefix="counterfoil-faults-"))
    say(f"{plan} in {folder}")
    try:
        evidence = hold_trial(plan, folder, say, enough)
    except (Stalled, _Stopped) as error:
        sys.exit(f"{error} The logs and data are in {folder}")
    signal.alarm(0)

    breaches = breaches_in(evidence)
    sys.stdout.writelines(f"{line}\n" for line in report(evidence, breaches))
    if any(breaches.values()):
        sys.exit(f"A promise was broken. The logs and data are in {folder}")

    shutil.rmtree(folder)
    if enough.is_set():
        sys.exit("Every promise held, but the run was cut short.")
    say("Every promise held.")


def _stop(number: int, frame: FrameType | None) -> None:
    # Cleaning up must not be cut short in its turn.
    for each in _STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    raise _Stopped("The time limit was reached." if number == signal.SIGALRM else "Interrupted.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.faults", description=__doc__)
    parser.add_argument("--set-up", choices=SET_UPS, required=True)
    parser.add_argument("--faults", type=_count, help="Default: one of each kind.")

    for name, default, meaning in [
        ("--operations", 300, "The fewest writes to have acknowledged."),
        ("--clients", 16, "Clients at once."),
        ("--seed", 1, "Settles the purchases and the order of the faults, but not their timing."),
        ("--lease", 120, "COUNTERFOIL_JOB_LEASE_SECONDS."),
        ("--hang", 35, "Seconds that the mail server hangs and Redis stays frozen."),
        ("--time-limit", 3600, "Seconds after which the run is stopped, and fails."),
    ]:
        parser.add_argument(
            name, type=_count, default=default, help=f"{meaning} Default: {default}."
        )
    return parser


def _count(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 10**9):
        raise argparse.ArgumentTypeError("Give a whole number from 1 to 999999999.")
    return int(text)


if __name__ == "__main__":
    main()

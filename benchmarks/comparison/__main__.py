"""Counterfoil, Tryton and a bare Django view in turn, each in a database of its own."""

import argparse
import sys
from pathlib import Path

from benchmarks.comparison import ours, tryton
from benchmarks.comparison.hosting import scratch_database
from benchmarks.comparison.table import table
from benchmarks.comparison.timing import measure
from benchmarks.comparison.work import PAGE


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.comparison", description=__doc__)
    parser.add_argument("postgres_url", help="Of a user who may create databases.")
    parser.add_argument("--calls", type=int, default=200, help="Default: %(default)s of each kind.")
    parser.add_argument(
        "--tryton",
        type=Path,
        default=Path.home() / ".cache" / "counterfoil" / "tryton",
        help="Where Tryton's environment is, or is to be installed. Default: %(default)s.",
    )
    options = parser.parse_args()
    if options.calls < PAGE:
        parser.error(f"--calls must be at least {PAGE}, to fill a page of the list")

    _say("Counterfoil")
    with scratch_database(options.postgres_url) as url, ours.counterfoil(url) as system:
        our_result = measure(system, calls=options.calls)

    _say("The floor")
    with scratch_database(options.postgres_url) as url, ours.floor(url) as system:
        floor_result = measure(system, calls=options.calls, can_place=False)

    _say(f"Tryton {tryton.install(options.tryton)}")
    with scratch_database(options.postgres_url) as url, tryton.tryton(url, options.tryton) as peer:
        tryton_result = measure(peer, calls=options.calls)

    sys.stdout.writelines(f"{row}\n" for row in table(our_result, tryton_result, floor_result))


def _say(text: str) -> None:
    sys.stderr.write(f"{text}…\n")


if __name__ == "__main__":
    main()

"""Measure p95 and the memory of exports at several numbers of orders, and print Markdown tables.

Each size has its own `counterfoil serve` on loopback. One client asks, as a user who is no admin.
"""

import argparse
import pickle
import signal
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.growth import tables
from benchmarks.growth.installations import Installation


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.growth", description=__doc__)
    parser.add_argument(
        "--postgresql",
        metavar="URL",
        default="",
        help="Make databases named counterfoil_growth_N on this server. Default: use SQLite.",
    )
    parser.add_argument(
        "--orders",
        type=int,
        nargs="+",
        help="Default: 10000 and 100000, and on PostgreSQL 1000000 too.",
    )
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="Keep the data here and keep the databases. Those kept earlier are migrated and used.",
    )
    parser.add_argument("--only", metavar="REGEX", default="", help="The rows to measure.")
    parser.add_argument("--repeats", type=int, default=40, help="Default: %(default)s.")
    parser.add_argument(
        "--export-days", type=int, default=90, help="How far exports go back. Default: %(default)s."
    )
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    # So that the servers are stopped, as they are after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    usual = [10_000, 100_000, 1_000_000] if options.postgresql else [10_000, 100_000]

    with ExitStack() as stack:
        folder = options.keep or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        sizes: tables.Sizes = {}
        for orders in sorted(set(options.orders or usual)):
            installation = Installation(orders, folder.resolve(), options.postgresql)
            if not options.keep:
                stack.callback(installation.remove)

            sys.stderr.write(f"Preparing {orders:,} orders.\n")
            installation.prepare(smaller=next(reversed(sizes), None))
            script = installation.run("benchmarks.growth.script", str(options.export_days))
            sizes[installation] = pickle.loads(script)

        tables.print_times(sizes, only=options.only, repeats=options.repeats)
        tables.print_memory(sizes, only=options.only)


main()

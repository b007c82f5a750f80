"""Time, memory and the wait of another writer, for `counterfoil import_orders` on SQLite.

python benchmarks/imports.py [--rows 10000 100000] [--formats csv xlsx] [--lines-an-order 5]
"""

import argparse
import csv
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from decimal import Decimal
from pathlib import Path

import xlsxwriter

COUNTERFOIL = [sys.executable, str(Path(__file__).resolve().parents[1] / "manage.py")]
SETUP = ["--company=Example", "--currency=USD", "--country=US", "--admin-email=a@example.com"]
HEADER = ["Number", "Date", "Vendor", "Item", "Description", "Qty", "Unit", "Price", "Amount"]


def rows(count: int, lines_an_order: int) -> Iterator[list[object]]:
    yield [*HEADER]
    for index in range(count):
        order, quantity, price = (
            index // lines_an_order,
            index % 40 + 1,
            Decimal(index % 9999) / 100,
        )
        head = [f"P-{order}", f"2026-03-{order % 28 + 1:02}", f"Vendor {order % 1000}"]
        yield [
            *head,
            f"X-{index}",
            f"Part {index}, zinc plated",
            quantity,
            "each",
            price,
            quantity * price,
        ]


def write(path: Path, content: Iterator[list[object]]) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(content)
        return

    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(content):
            sheet.write_row(index, 0, row)


def megabytes_in_use(pid: int) -> int:
    """The resident memory of a process and its children together. Linux only."""
    pages = 0
    with suppress(OSError):
        for each in [pid, *Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]:
            pages += int(Path(f"/proc/{each}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") // 2**20


def measure(folder: Path, file: Path) -> str:
    environment = {"COUNTERFOIL_DATA_DIR": str(folder), "PATH": os.environ["PATH"]}
    subprocess.run(
        [*COUNTERFOIL, "setup", *SETUP], env=environment, check=True, capture_output=True
    )
    command = [*COUNTERFOIL, "import_orders", str(file), "--create-vendors"]

    peak, longest_wait, locked_since = 0, 0.0, None
    start = time.monotonic()
    with (
        closing(sqlite3.connect(folder / "counterfoil.sqlite3", timeout=0)) as other_writer,
        subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process,
    ):
        while process.poll() is None:
            peak = max(peak, megabytes_in_use(process.pid))
            try:
                other_writer.executescript("BEGIN IMMEDIATE; ROLLBACK")
                locked_since = None
            except sqlite3.OperationalError:
                locked_since = locked_since or time.monotonic()
                longest_wait = max(longest_wait, time.monotonic() - locked_since)
            time.sleep(0.02)

    if process.returncode:
        sys.exit("The import failed.")
    return f"{time.monotonic() - start:.1f} s, {peak} MB, others wait {longest_wait:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--formats", nargs="+", choices=["csv", "xlsx"], default=["csv", "xlsx"])
    parser.add_argument("--lines-an-order", type=int, default=5)
    options = parser.parse_args()

    for file_format in options.formats:
        for count in options.rows:
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder, f"orders.{file_format}")
                write(file, rows(count, options.lines_an_order))
                sys.stdout.write(f"{file_format}, {count:,} rows: {measure(Path(folder), file)}\n")


if __name__ == "__main__":
    main()

"""The results as Markdown, a row as soon as it is measured."""

import re
import sys
from contextlib import ExitStack

from benchmarks.growth.cases import ORDER_PAGE, Script
from benchmarks.growth.installations import Installation
from benchmarks.growth.measuring import p95_at_each_size, rows_exported
from benchmarks.growth.serving import serving

MAX_GROWTH, MAX_REPORT_TO_ORDER_PAGE, MAX_MEMORY_GROWTH = 2, 10, 1.25

Sizes = dict[Installation, Script]


def print_times(sizes: Sizes, *, only: str, repeats: int) -> None:
    _head("p95 in ms", sizes, "Ratio", "Target")
    with ExitStack() as stack:
        servers = [stack.enter_context(serving(*each)) for each in sizes.items()]

        order_page = 0.0
        for cases in zip(*(script.cases for script in sizes.values()), strict=True):
            name = cases[0].name
            if name != ORDER_PAGE and not re.search(only, name):
                continue

            times = p95_at_each_size(servers, cases, repeats)
            if name == ORDER_PAGE:
                order_page = times[-1]
            if cases[0].is_report:
                verdict = _verdict(times[-1] / order_page, MAX_REPORT_TO_ORDER_PAGE)
                verdict[0] += " an order's page"
            else:
                verdict = _verdict(times[-1] / times[0], MAX_GROWTH)
            _row(name, *(f"{each:,.0f}" for each in times), *verdict)


def print_memory(sizes: Sizes, *, only: str) -> None:
    """A new server for each export, since a process's peak never falls."""
    _head("Peak MB of a web process (rows)", sizes, "Ratio", "Target")
    for exports in zip(*(script.exports for script in sizes.values()), strict=True):
        name = f"Export: {exports[0].name}"
        if not re.search(only, name):
            continue

        peaks, cells = [], []
        for size, export in zip(sizes.items(), exports, strict=True):
            with serving(*size) as server:
                rows = rows_exported(server, export)
                peaks.append(server.peak_megabytes())
            cells.append(f"{peaks[-1]} ({rows:,})")
        _row(name, *cells, *_verdict(peaks[-1] / peaks[0], MAX_MEMORY_GROWTH))


def _verdict(ratio: float, limit: float) -> list[str]:
    return [f"{ratio:.2f}×", f"{limit}×: {'met' if ratio <= limit else '**missed**'}"]


def _head(title: str, sizes: Sizes, *last: str) -> None:
    sys.stdout.write("\n")
    _row(title, *(f"{each.orders:,} orders" for each in sizes), *last)
    _row("---", *["---:"] * (len(sizes) + 1), "---")


def _row(*cells: str) -> None:
    sys.stdout.write(f"| {' | '.join(cells)} |\n")
    sys.stdout.flush()

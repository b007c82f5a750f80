"""Timing requests and watching exports. A wrong answer ends the run."""

import sys
import tempfile
import time
import zipfile
from collections.abc import Sequence
from math import ceil
from typing import IO

from benchmarks.growth.cases import Call, Case, Export
from benchmarks.growth.serving import Server

_WARM_UPS = 2
# A case that has taken this long stops early, and its p95 is then its slowest request.
_SECONDS_A_CASE, _MIN_REQUESTS = 30, 3


def p95_at_each_size(servers: Sequence[Server], cases: Sequence[Case], repeats: int) -> list[float]:
    """In milliseconds. The sizes take turns, so that a busy moment falls on all of them."""
    times: list[list[float]] = [[] for _each in servers]
    deadline = time.monotonic() + _SECONDS_A_CASE

    for turn in range(-_WARM_UPS, repeats):
        for server, case, taken in zip(servers, cases, times, strict=True):
            taken.append(_milliseconds(server, case.calls[turn % len(case.calls)]))
        if turn + 1 >= _MIN_REQUESTS and time.monotonic() > deadline:
            break

    measured = [sorted(taken[_WARM_UPS:]) for taken in times]
    return [each[ceil(len(each) * 0.95) - 1] for each in measured]


def _milliseconds(server: Server, call: Call) -> float:
    start = time.perf_counter()
    response = server.ask("POST" if call.body else "GET", call.path, json=call.body)
    taken = time.perf_counter() - start

    if call.expected.encode() not in response.content:
        sys.exit(f"The answer to {call.path} lacks {call.expected}")
    if call.body:
        server.ask("DELETE", f"{call.path}{response.json()['id']}/")
    return taken * 1000


def rows_exported(server: Server, export: Export) -> int:
    with tempfile.TemporaryFile() as file:
        file.writelines(server.ask("GET", export.path, stream=True).iter_content(2**16))
        rows = _rows_in(file) - 1

    if rows < export.min_rows:
        sys.exit(f"{export.path} gave {rows:,} rows, and not {export.min_rows:,} or more.")
    return rows


def _rows_in(file: IO[bytes]) -> int:
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as book:
            return book.read("xl/worksheets/sheet1.xml").count(b"</row>")
    file.seek(0)
    return sum(1 for _line in file)

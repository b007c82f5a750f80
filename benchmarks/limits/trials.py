"""Trying a limit in a fresh installation, and judging what came of it."""

import re
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from benchmarks.limits.capped import Cap, Run, run_capped
from benchmarks.limits.doors import Command, Doors
from tests.support.office import Office

SMALL = Cap(megabytes=256, seconds=30)
LARGE = Cap(megabytes=512, seconds=120)


@dataclass(frozen=True, slots=True)
class Limit:
    """`prepare` makes an input of the size that it is given."""

    name: str
    # None for an input that is refused at any size.
    size: int | None
    prepare: Callable[[Doors, int], Command]
    # Words of the refusal. None where nothing larger can be asked for.
    refusal: str | None
    cap: Cap = SMALL
    stores: bool = True


def try_all(limits: Sequence[Limit]) -> int:
    """Print a table, and count the breaches."""
    call_command("migrate", verbosity=0)
    connection.close()
    shutil.copytree(settings.DATA_DIR, _beside_data("empty"))

    _print_row("Limit", "At it", "Past it", "Cap")
    _print_row(*["---"] * 4)
    breaches = 0
    for limit in limits:
        cells = []
        for is_past, applies in ((False, limit.size), (True, limit.refusal)):
            if not applies:
                cells.append("")
                continue

            run, has_stored = _try(limit, (limit.size or 0) + is_past)
            faults = list(_faults(limit, run, is_past=is_past, has_stored=has_stored))
            for fault in faults:
                sys.stderr.write(f"{limit.name}, {'past' if is_past else 'at'} it: {fault}\n")
            breaches += len(faults)
            cells.append(f"{run.seconds:.1f} s, {run.megabytes:,} MB{' BREACH' if faults else ''}")
        _print_row(limit.name, *cells, str(limit.cap))
    return breaches


def _try(limit: Limit, size: int) -> tuple[Run, bool]:
    connection.close()
    shutil.rmtree(settings.DATA_DIR)
    shutil.copytree(_beside_data("empty"), settings.DATA_DIR)

    office = Office()
    assert office.vendor
    command = limit.prepare(Doors(office, _beside_data("")), size)

    before = _holdings()
    run = run_capped(command, limit.cap)
    return run, _holdings() != before


def _faults(limit: Limit, run: Run, *, is_past: bool, has_stored: bool) -> Iterator[str]:
    words = " ".join(re.sub(r"(?s)<!doctype.*?<main.*?>|<[^>]*>", " ", run.output).split())
    if run.breach:
        yield run.breach
    elif run.exit_code != int(is_past) or re.search("(?m)^Traceback", run.output):
        yield f"exited with {run.exit_code}: {words[:600]}"
    elif is_past and str(limit.refusal) not in words:
        yield f"did not say “{limit.refusal}”: {words[:600]}"

    if has_stored != (limit.stores and not is_past):
        yield "stored something" if has_stored else "stored nothing"


def _holdings() -> list[int]:
    """How many files there are, and how many rows in each table."""
    files = sum(path.is_file() for path in Path(settings.MEDIA_ROOT).rglob("*"))
    return [files, *(model._base_manager.count() for model in apps.get_models())]


def _beside_data(name: str) -> Path:
    return Path(settings.DATA_DIR).parent / name


def _print_row(*cells: str) -> None:
    sys.stdout.write(f"| {' | '.join(cells)} |\n")
    sys.stdout.flush()

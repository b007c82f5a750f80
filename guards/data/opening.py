"""Opening a release's company with the running code, and finishing the work that it left open."""

import json
from collections.abc import Callable, Iterator
from datetime import timedelta
from io import StringIO
from pathlib import Path

import time_machine
from django.core.management import CommandError, call_command

from guards.data import fixture, open_work
from guards.data.answers import Answers, differences, read
from guards.data.client import Broken, Program


def breaks_in_backup(stored: str) -> list[str]:
    """Only restores. That replaces the keys, so the company must be opened by another process."""
    backup = Path(stored) / fixture.BACKUP
    return _attempt("The backup does not restore", call_command, "restore", backup)


def breaks_in_database(stored: str) -> list[str]:
    left_open = fixture.LeftOpen.read(Path(stored))
    answers = json.loads((Path(stored) / fixture.ANSWERS).read_text())

    # The moment of the first reading: links have not expired, and no report has aged.
    with time_machine.travel(left_open.now, tick=False):
        if found := _attempt("The database does not migrate", _migrate):
            return found
        found += _changed_answers(Program(left_open.api_key), answers)
        found += _findings("as it was stored")

    with time_machine.travel(left_open.now + timedelta(minutes=5)):
        for subject, finish in open_work.STEPS.items():
            found += _attempt(f"{subject} no longer works", finish, left_open)
        # Old chains now end in new entries.
        found += _findings("after the open work")
    return found


def _migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0)


def _changed_answers(program: Program, answers: Answers) -> Iterator[str]:
    for address, released in answers.items():
        try:
            current = read(program, address)
        except Exception as error:
            yield f"{address} can no longer be read: {_reason(error)}"
        else:
            yield from (f"In {address}, {each}." for each in differences(released, current))


def _findings(when: str) -> list[str]:
    output = StringIO()
    try:
        call_command("verify", stdout=output)
    except Exception as error:
        findings = output.getvalue().splitlines() or [_reason(error)]
        return [f"`verify` fails {when}: {each}" for each in findings]
    return []


def _attempt(failure: str, step: Callable[..., object], *arguments: object) -> list[str]:
    """One break must not hide the next."""
    try:
        step(*arguments)
    except Exception as error:
        return [f"{failure}: {_reason(error)}"]
    return []


def _reason(error: Exception) -> str:
    is_worded = isinstance(error, Broken | CommandError)
    return str(error) if is_worded else f"{type(error).__name__}: {error}"

"""Commands with their flags and arguments, and the scripts."""

import os
import re
from argparse import Action
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from unittest.mock import patch

from django.core.management import BaseCommand, get_commands, load_command_class

from guards.product import is_ours, project_in, running_tree
from guards.programs.facts import Fact


def facts() -> Iterator[Fact]:
    tree = running_tree()
    yield from ((f"program {name}",) for name in project_in(tree)["project"]["scripts"])
    for script in [tree / "manage.py", *(tree / "scripts").iterdir()]:
        if os.access(script, os.X_OK):
            yield (f"script {script.relative_to(tree)}",)

    for word in ("help", "--help", "-h", "version", "--version"):
        if _output_of(word):
            yield (f"command {word}",)

    # Of Django's own commands, only those that the help names are ours to keep.
    advertised = re.findall(r"(?m)^  (\w+) ", _output_of("help"))
    for name, app in get_commands().items():
        if is_ours(app) or name in advertised:
            yield (f"command {name}",)
        if is_ours(app):
            yield from _argument_facts(name, load_command_class(app, name))


def _output_of(word: str) -> str:
    from counterfoil.cli import main

    output = StringIO()
    with patch("sys.argv", ["counterfoil", word]), redirect_stdout(output):
        try:
            with redirect_stderr(StringIO()):
                main()
        except SystemExit as ending:
            return "" if ending.code else output.getvalue()
    return output.getvalue()


def _argument_facts(name: str, command: BaseCommand) -> Iterator[Fact]:
    owner = f"command {name}"
    djangos_own = BaseCommand().create_parser("", "")._option_string_actions
    actions = command.create_parser("counterfoil", name)._actions

    positional = [action for action in actions if not action.option_strings]
    for place, action in enumerate(positional, start=1):
        yield from _value_facts((owner, f"argument {place}"), action)
        if action.nargs not in ("?", "*"):
            yield (owner, f"requires argument {place}")

    for action in actions:
        for flag in set(action.option_strings) - djangos_own.keys():
            yield from _value_facts((owner, f"flag {flag}"), action)
            if action.required and flag == action.option_strings[-1]:
                yield (owner, f"requires {flag}")


def _value_facts(argument: Fact, action: Action) -> Iterator[Fact]:
    yield argument
    if action.nargs in (0, "?", "*"):
        yield (*argument, "form without a value")
    if action.nargs != 0:
        yield (*argument, "form with a value")
    if action.nargs in ("+", "*") or type(action).__name__ in ("_AppendAction", "_ExtendAction"):
        yield (*argument, "form with several values")

    if action.choices is None:
        yield (*argument, "any choice")
    else:
        yield (*argument, "requires one of a list of choices")
        yield from ((*argument, f"choice {choice}") for choice in action.choices)

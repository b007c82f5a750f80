"""Names that rows hold, and the migrations that shaped those rows."""

import hashlib
import inspect
from collections.abc import Callable, Iterator

from django.apps import apps

from guards.product import is_ours, running_tree, source_files
from guards.programs.facts import Fact


def migration_facts() -> Iterator[Fact]:
    for module, path in source_files():
        if module.rpartition(".")[0].endswith(".migrations"):
            migration = f"migration {path.relative_to(running_tree())}"
            # As text, so that a checkout with other line endings gives the same digest.
            digest = hashlib.sha256(path.read_text(encoding="utf-8").encode()).hexdigest()
            yield (migration,)
            yield (migration, f"released text (SHA-256 {digest})")


def model_facts() -> Iterator[Fact]:
    """Audit entries and the budgets' ledger name a model by its label."""
    for model in apps.get_models():
        if not is_ours(model.__module__):
            continue

        label = f"model {model._meta.label_lower}"
        yield (label,)
        for field in model._meta.concrete_fields:
            column = (label, f"field {field.name}")
            yield column
            if field.choices is None:
                yield (*column, "any choice")
            else:
                yield from ((*column, f"choice {value}") for value, _text in field.flatchoices)


def task_facts() -> Iterator[Fact]:
    from counterfoil.celery import app
    from foundation.outbox.registry import TASKS

    for name, task in TASKS.items():
        yield from _payload_facts((f"task {name}",), task.run)
        if task.on_give_up:
            yield from _payload_facts((f"task {name}", "handler for giving up"), task.on_give_up)

    for name, task in app.tasks.items():
        if not name.startswith("celery."):
            yield from _payload_facts((f"Celery task {name}",), task.run)


def event_facts() -> Iterator[Fact]:
    from webhooks.catalog import EVENT_TYPES, PING

    return ((f"webhook event {name}",) for name in (*EVENT_TYPES, PING))


def _payload_facts(owner: Fact, function: Callable[..., None]) -> Iterator[Fact]:
    yield owner
    for each in inspect.signature(function).parameters.values():
        if each.kind == each.VAR_KEYWORD:
            yield (*owner, "any argument")
        elif each.kind != each.VAR_POSITIONAL:
            yield (*owner, f"argument {each.name}")
            if each.default is each.empty:
                yield (*owner, f"requires the argument {each.name}")

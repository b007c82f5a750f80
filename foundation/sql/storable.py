"""Which instances can be stored by one fixed statement, with the result that the ORM gives."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS
from django.db.models import Model, signals


def is_plain_row(instance: Model) -> bool:
    model, state = type(instance), instance._state
    if state.db not in (None, DEFAULT_DB_ALIAS) or not _is_plain_table(model):
        return False

    # An insert leaves out the key that the database would choose, and needs any other.
    expects_key = not (state.adding and model._meta.auto_field)
    return (instance.pk is not None) == expects_key and vars(instance).keys() >= _attributes(model)


def is_saved_as_usual(instance: Model, names: Sequence[str]) -> bool:
    """Whether `save` would do no more than store these fields.

    A model whose own `save` only refuses changes says so with `is_append_only`.
    """
    model: Any = type(instance)
    if signals.pre_save.has_listeners(model) or signals.post_save.has_listeners(model):
        return False

    if instance._state.adding and getattr(model, "is_append_only", False):
        return True
    return model.save is Model.save and model._meta._non_pk_concrete_field_names.issuperset(names)


@cache
def is_plain_value(kind: type) -> bool:
    """A text field would store an expression, or an instance, as its name."""
    return not (hasattr(kind, "resolve_expression") or issubclass(kind, Model))


def settle_links(instance: Any) -> None:
    """Take the key of a related record that was saved after it was assigned, or refuse."""
    model: type = type(instance)
    related, own = instance._state.fields_cache, vars(instance)
    for name, key_name in _links(model):
        record = related.get(name)
        if record is not None and (own[key_name] is None or own[key_name] != record.pk):
            instance._prepare_related_fields_for_save(operation_name="save")
            return


@cache
def _is_plain_table(model: type[Model]) -> bool:
    meta: Any = model._meta
    if meta.concrete_model._meta.parents or meta.order_with_respect_to or meta.private_fields:
        return False

    is_computed = any(
        each.generated or each.has_db_default() or hasattr(each, "get_placeholder")
        for each in meta.concrete_fields
    )
    return not is_computed and len(meta.pk_fields) == 1 and len(meta.concrete_fields) > 1


@cache
def _attributes(model: type[Model]) -> frozenset[str]:
    return frozenset(each.attname for each in model._meta.concrete_fields)


@cache
def _links(model: type[Model]) -> list[tuple[str, str]]:
    return [(each.name, each.attname) for each in model._meta.concrete_fields if each.is_relation]

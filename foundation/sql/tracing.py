"""Finding the lookups that a describing function hands its arguments to."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db.models import Func, JSONField, Lookup, QuerySet
from django.db.models.expressions import ExpressionList
from django.db.models.sql import Query
from django.db.models.sql.where import WhereNode

from foundation.sql.conditions import Condition, condition_for
from foundation.sql.signatures import NeedsOrm, is_collection, is_fixed
from foundation.sql.stand_ins import Mark, StandIn


def traced(describe: Callable[..., QuerySet[Any]], arguments: Sequence[Any]) -> QuerySet[Any]:
    """The query, with a `Condition` in place of each lookup that was given an argument."""
    if any(hasattr(kind, "resolve_expression") for each in arguments for kind in _kinds(each)):
        raise NeedsOrm

    stand_ins = [
        each if is_fixed(each) else StandIn(place, type(each))
        for place, each in enumerate(arguments)
    ]
    try:
        records = describe(*stand_ins)
    except Exception as error:
        # It computes with an argument. If it has a fault instead, the ORM's way will show that.
        raise NeedsOrm from error
    if any(type(each) is StandIn and each.was_looked_at for each in stand_ins):
        raise NeedsOrm

    for node in list(_nodes(records.query)):
        if isinstance(node, WhereNode):
            children: list[Any] = node.children
            children[:] = [_condition(each, arguments) or each for each in children]
        elif isinstance(node, Func) and not isinstance(node, ExpressionList):
            _refuse_bare_text(node, arguments)
    return records


def _nodes(node: Any) -> Iterator[Any]:
    yield node
    if isinstance(node, Query):
        yield from _nodes(node.where)
    elif hasattr(node, "get_source_expressions"):
        for source in node.get_source_expressions():
            yield from _nodes(source)


def _condition(lookup: Any, arguments: Sequence[Any]) -> Condition | None:
    if not isinstance(lookup, Lookup):
        return None

    if isinstance(lookup.rhs, Mark):
        value = arguments[lookup.rhs.place]
        _refuse_wrong_number(lookup, value)
        return condition_for(lookup, lookup.rhs.place, _kinds(value))

    if isinstance(lookup.rhs, ExpressionList):
        items: list[Any] = lookup.rhs.get_source_expressions()
        if all(isinstance(each, Mark) for each in items):
            return Condition(lookup, [each.place for each in items])
    return None


def _kinds(value: Any) -> set[type]:
    return set(map(type, value)) if is_collection(value) else {type(value)}


def _refuse_wrong_number(lookup: Any, value: Any) -> None:
    """The ORM would take a text for a list of letters, and a list for a text."""
    name = lookup.lookup_name
    if name in ("in", "range"):
        if not is_collection(value):
            raise TypeError(f"The lookup '{name}' takes a collection, and was given one value.")
    elif is_collection(value) and not isinstance(lookup.lhs.output_field, JSONField):
        raise TypeError(f"The lookup '{name}' takes one value, and was given a collection.")


def _refuse_bare_text(function: Func, arguments: Sequence[Any]) -> None:
    for source in function.get_source_expressions():
        if isinstance(source, Mark) and isinstance(arguments[source.place], str):
            name = type(function).__name__
            raise TypeError(f"{name}(text) names a column. Write {name}(Value(text)).")

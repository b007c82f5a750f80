"""Every route, with its methods and the name that `reverse` knows it by."""

import inspect
import re
from collections.abc import Iterable, Iterator
from typing import Any

from django.urls import URLResolver, get_resolver

from guards.programs.facts import Fact

_PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
_METHODS = ("get", "post", "put", "patch", "delete")


def facts() -> Iterator[Fact]:
    return _facts_of(get_resolver().url_patterns, "/", "")


def _facts_of(patterns: Iterable[Any], prefix: str, namespace: str) -> Iterator[Fact]:
    for each in patterns:
        pattern = prefix + str(each.pattern).removeprefix("^").removesuffix("$")
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from _facts_of(each.url_patterns, pattern, inner)
            continue

        route = f"route {_PARAMETER.sub('*', pattern)}"
        yield (route,)
        if each.name:
            parameters = ", ".join(one or other for one, other in _PARAMETER.findall(pattern))
            yield (route, f"name {namespace}{each.name}({parameters})")

        methods = _methods_of(each.callback)
        if methods is None:
            yield (route, "any method")
        else:
            yield from ((route, f"method {name.upper()}") for name in _METHODS if name in methods)


def _methods_of(view: Any) -> list[str] | None:
    """None for a function that is handed every method."""
    if view_class := getattr(view, "view_class", None) or getattr(view, "cls", None):
        actions = getattr(view, "actions", None) or ()
        allowed = view_class.http_method_names
        return [name for name in allowed if name in actions or hasattr(view_class, name)]

    if not inspect.isfunction(view):
        return None

    # Decorators hold the view in their closures, and `require_http_methods` its list too.
    held = inspect.getclosurevars(view).nonlocals
    if "request_method_list" in held:
        return [name.lower() for name in held["request_method_list"]]

    original = inspect.unwrap(view)
    for inner in filter(inspect.isfunction, held.values()):
        is_same_view = inner is not view and inspect.unwrap(inner) is original
        if is_same_view and (methods := _methods_of(inner)) is not None:
            return methods
    return None

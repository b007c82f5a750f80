"""Public names in Python. Each is looked up where it was, so it may be re-exported or inherited.

procurement.services.placing module
procurement.services.placing:cancel_order function (order_id, *, actor, reason, version=)
"""

import ast
import inspect
import re
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import partialmethod
from importlib import import_module
from inspect import Parameter
from logging import Logger
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any, ParamSpec, TypeVar

from django.db import models

from guards.product import is_ours, source_files
from guards.programs import signatures

_MISSING = object()

# Private names, and what Django and its libraries put on a class for their own use.
_NOT_PUBLIC = re.compile(
    r"_.*|Meta|DoesNotExist|MultipleObjectsReturned|media|get_(next|previous)_by_.*"
    r"|(base|declared)_(fields|filters|columns)"
)


def listing() -> list[str]:
    lines: list[str] = []
    for name, path in source_files():
        if not any(part.startswith("_") or part == "migrations" for part in name.split(".")):
            lines += _module_lines(import_module(name), path)
    return sorted(set(lines))


def breaks(lines: Iterable[str]) -> Iterator[str]:
    gone: set[str] = set()
    for line in lines:
        path, kind, detail = [*line.split(" ", 2), ""][:3]
        module, _colon, name = path.partition(":")
        if gone & {module, f"{module}:{name.partition('.')[0]}"}:
            continue

        found = _look_up(module, name)
        if found is _MISSING:
            gone.add(path)
            yield f"The {kind} {path.replace(':', '.')} is gone."
        else:
            for change in _changes(path, kind, detail, found):
                yield f"{path.replace(':', '.')} {change}."


def _module_lines(module: ModuleType, file: Path) -> Iterator[str]:
    yield f"{module.__name__} module"

    statements = ast.parse(file.read_text()).body
    names = {*_bound_by(statements, file.stem == "__init__"), *getattr(module, "__all__", ())}
    for name in names:
        value = getattr(module, name, _MISSING)
        is_incidental = isinstance(value, Logger | TypeVar | ParamSpec | ModuleType)
        if name.startswith("_") or value is _MISSING or is_incidental:
            continue

        path = f"{module.__name__}:{name}"
        if inspect.isclass(value) and is_ours(value.__module__):
            yield from _class_lines(path, value)
        elif _is_function(value):
            yield f"{path} function {signatures.as_text(_arguments(value))}"
        else:
            yield f"{path} constant"


def _bound_by(statements: Iterable[ast.stmt], is_package: bool) -> Iterator[str]:
    """What a module merely imports is not its own, unless it is a package that only re-exports."""
    for statement in statements:
        match statement:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                yield statement.name
            case ast.Assign() | ast.AnnAssign():
                for node in ast.walk(statement):
                    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                        yield node.id
            case ast.If() | ast.Try():
                yield from _bound_by([*statement.body, *statement.orelse], is_package)
            case ast.ImportFrom() if is_package and not _has_code(statements):
                yield from (each.asname or each.name for each in statement.names)


def _has_code(statements: Iterable[ast.stmt]) -> bool:
    return any(isinstance(each, ast.FunctionDef | ast.ClassDef) for each in statements)


def _class_lines(path: str, kind: type) -> Iterator[str]:
    ours = [base for base in kind.__mro__ if is_ours(base.__module__)]
    is_built_by_us = issubclass(kind, models.Model | tuple) or any(
        "__init__" in vars(base) for base in ours
    )
    if is_built_by_us and not issubclass(kind, Enum) and not getattr(kind, "_is_protocol", False):
        yield f"{path} class {signatures.as_text(_constructor(kind))}"
    else:
        yield f"{path} class"

    # Programs catch an exception by its bases. Other classes may change theirs.
    if issubclass(kind, Exception):
        yield from (f"{path} exception {_path_of(base)}" for base in kind.__bases__)

    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    for name in names:
        if _NOT_PUBLIC.fullmatch(name):
            continue

        member = _member(kind, name)
        if issubclass(kind, Enum) and name in kind.__members__:
            value = kind[name].value
            yield f"{path}.{name} member" + (f" {value!r}" if isinstance(value, str) else "")
        elif _is_method(member):
            yield f"{path}.{name} method {signatures.as_text(_method_arguments(kind, name))}"
        else:
            yield f"{path}.{name} attribute"


def _look_up(module: str, name: str) -> Any:
    try:
        found: Any = import_module(module)
    except ImportError:
        return _MISSING

    name, _dot, member = name.partition(".")
    found = getattr(found, name, _MISSING) if name else found
    return _member(found, member) if member else found


def _member(kind: Any, name: str) -> Any:
    """None for a field that only instances have."""
    bases = getattr(kind, "__mro__", ())
    for base in bases:
        if name in vars(base):
            return vars(base)[name]
    if any(name in inspect.get_annotations(base) for base in bases):
        return None
    return getattr(kind, name, _MISSING)


def _changes(path: str, kind: str, detail: str, found: Any) -> Iterator[str]:
    owner, _dot, name = path.rpartition(".")
    match kind:
        case "class" | "exception" if not inspect.isclass(found):
            yield "is no longer a class"
        case "class" if detail:
            yield from signatures.call_breaks(signatures.from_text(detail), _constructor(found))
        case "exception":
            base = _look_up(*detail.split(":"))
            if base is not _MISSING and not issubclass(found, base):
                yield f"is no longer a {base.__name__}"
        case "function" if callable(found):
            yield from signatures.call_breaks(signatures.from_text(detail), _arguments(found))
        case "method" if callable(getattr(resolve_name(owner), name, None)):
            arguments = _method_arguments(resolve_name(owner), name)
            yield from signatures.call_breaks(signatures.from_text(detail), arguments)
        case "function" | "method":
            yield "can no longer be called"
        case "attribute" if _is_method(found):
            yield "is now a method"
        case "member" if detail:
            value = getattr(resolve_name(path), "value", None)
            if repr(value) != detail:
                yield f"is now {value!r}, and was {detail}"


def _is_function(value: Any) -> bool:
    inner = _undecorated(value)
    return inspect.isfunction(inspect.unwrap(inner)) and is_ours(inner.__module__)


def _is_method(member: Any) -> bool:
    return isinstance(member, classmethod | staticmethod | partialmethod) or (
        callable(member) and inspect.isfunction(inspect.unwrap(member))
    )


def _undecorated(function: Any) -> Any:
    """A `@prepared` query takes anything, and hands it to the function that describes it."""
    return function.describe if type(function).__name__ == "prepared" else function


def _arguments(function: Any) -> list[Parameter]:
    return list(inspect.signature(_undecorated(function)).parameters.values())


def _method_arguments(kind: type, name: str) -> list[Parameter]:
    arguments = _arguments(getattr(kind, name))
    is_bound = isinstance(_member(kind, name), classmethod | staticmethod)
    if is_bound or not arguments or arguments[0].kind == Parameter.VAR_POSITIONAL:
        return arguments
    return arguments[1:]


def _constructor(kind: type) -> list[Parameter]:
    if issubclass(kind, tuple):
        return _arguments(kind.__new__)[1:]
    if not issubclass(kind, models.Model):
        return _method_arguments(kind, "__init__")

    fields = sorted([*kind._meta.fields, *kind._meta.many_to_many], key=lambda each: each.name)
    return [
        Parameter(field.name, Parameter.KEYWORD_ONLY, default=_default_of(field))
        for field in fields
    ]


def _default_of(field: Any) -> Any:
    """Whether a row can be saved without the field."""
    is_filled = field.has_default() or field.has_db_default() or field.generated
    is_automatic = field.db_returning or getattr(field, "auto_now_add", False)
    may_be_empty = field.null or field.empty_strings_allowed or field.many_to_many
    return None if is_filled or is_automatic or may_be_empty else Parameter.empty


def _path_of(kind: type) -> str:
    return f"{kind.__module__}:{kind.__qualname__}"

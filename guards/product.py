"""Which files are the product: those of the packages that go into its wheel."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


@cache
def running_tree() -> Path:
    return Path(str(import_module("counterfoil").__file__)).parents[1]


@cache
def project_in(tree: Path) -> dict[str, Any]:
    return tomllib.loads((tree / "pyproject.toml").read_text())


def packages_in(tree: Path) -> list[str]:
    return project_in(tree)["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def is_ours(module_name: str) -> bool:
    return module_name.partition(".")[0] in packages_in(running_tree())


def source_files() -> Iterator[tuple[str, Path]]:
    """Each module's name and file."""
    tree = running_tree()
    for package in packages_in(tree):
        for path in sorted((tree / package).rglob("*.py")):
            name = ".".join(path.relative_to(tree).with_suffix("").parts)
            yield name.removesuffix(".__init__"), path

"""The process that `Installation.run` starts: TREE RESULT_FILE FUNCTION [ARGUMENTS]."""

import gc
import json
import os
import sys
from pathlib import Path
from pkgutil import resolve_name

import django

from guards.product import packages_in


def main(tree: Path, result: Path, function: str, arguments: list[str]) -> None:
    # Both the working directory and an editable install would offer the checkout's packages.
    checkout = Path(__file__).resolve().parents[1]
    sys.path[:] = [str(tree), *(each for each in sys.path if Path(each).resolve() != checkout)]

    # Migrating takes a third less time with fewer collections.
    gc.set_threshold(20_000)
    os.environ["DJANGO_SETTINGS_MODULE"] = "counterfoil.settings"
    django.setup()
    answer = resolve_name(function)(*arguments)

    _require_imported_from(tree)
    result.write_text(json.dumps(answer))


def _require_imported_from(tree: Path) -> None:
    packages = packages_in(tree)
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__file__", None) if name.partition(".")[0] in packages else None
        if file and not Path(file).is_relative_to(tree):
            sys.exit(f"{name} was imported from {file}, and not from {tree}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), sys.argv[3], sys.argv[4:])

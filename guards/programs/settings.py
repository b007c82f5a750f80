"""The environment's variables that the product heeds."""

import os
import re
import runpy
from collections.abc import Iterator
from unittest.mock import patch

from guards.product import source_files
from guards.programs.facts import Fact

# These switch on the parts of the settings that read further variables. Nothing connects.
_EVERY_FEATURE = {
    "COUNTERFOIL_OIDC_ISSUER": "http://127.0.0.1",
    "COUNTERFOIL_S3_BUCKET": "bucket",
    "COUNTERFOIL_S3_ACCESS_KEY": "key",
    "COUNTERFOIL_S3_SECRET_KEY": "key",
}


def facts() -> Iterator[Fact]:
    for name in _read_by_settings():
        yield (f"setting {name}",)
        yield (f"setting {name}", "effect that it had at start-up")

    # Commands read a few more for themselves, such as passwords.
    for _module, path in source_files():
        for name in re.findall(r'"(COUNTERFOIL_[A-Z0-9_]+)"', path.read_text()):
            yield (f"setting {name}",)


def _read_by_settings() -> set[str]:
    asked = set()
    look_up = type(os.environ).__getitem__

    def note(environment: "os._Environ[str]", name: str) -> str:
        asked.add(name)
        return look_up(environment, name)

    with (
        patch.dict(os.environ, _EVERY_FEATURE),
        patch.object(type(os.environ), "__getitem__", note),
    ):
        runpy.run_module("counterfoil.settings")
    return {name for name in asked if re.fullmatch(r"COUNTERFOIL_\w+|\w+_URL", name)}

"""Things that a machine may lack. A test skips without them, except in CI, where it fails."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support.tiers import only_when_slow

_SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "data"


def absent(reason):
    if os.environ.get("NO_SKIPS"):
        pytest.fail(f"{reason} NO_SKIPS is set, so this is a failure.")
    pytest.skip(reason)


def program(*names):
    """The path of the first of these programs that is installed."""
    only_when_slow(names[0])
    for name in names:
        if path := shutil.which(name):
            return path
    return absent(f"{names[0]} is not installed.")


def sample(name):
    """A real file that belongs to others, and so is kept beside the project rather than in it."""
    if not (_SAMPLES / name).exists():
        pytest.skip(f"The third-party sample {name} is not beside the checkout.")
    return _SAMPLES / name

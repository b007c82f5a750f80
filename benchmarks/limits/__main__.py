import argparse
import os
import sys
import tempfile
from pathlib import Path

import django

from benchmarks import limits


def main() -> None:
    parser = argparse.ArgumentParser(
        description=limits.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("words", metavar="WORD", nargs="*")
    words = parser.parse_args().words

    with tempfile.TemporaryDirectory() as folder:
        _use_installation_in(Path(folder, "data"))

        from benchmarks.limits.catalog import LIMITS
        from benchmarks.limits.trials import try_all

        chosen = [each for each in LIMITS if not words or any(map(each.name.__contains__, words))]
        if not chosen:
            parser.error("No limit has such a name.")
        breaches = try_all(chosen)

    if breaches:
        sys.exit(f"Breaches: {breaches}")


def _use_installation_in(folder: Path) -> None:
    """Whatever this shell is set up for must not be touched."""
    for name in list(os.environ):
        if name.startswith("COUNTERFOIL_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
            del os.environ[name]

    os.environ.update(
        COUNTERFOIL_DATA_DIR=str(folder), DJANGO_SETTINGS_MODULE="counterfoil.settings"
    )
    django.setup()


main()

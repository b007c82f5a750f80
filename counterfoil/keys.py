"""Secrets that are generated on the first run and kept in the data directory."""

import os
import secrets
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_key(path: Path) -> str:
    """Read the key at `path`, generating it first if there is none."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            # Linking is atomic and never overwrites, so processes that start together agree.
            with suppress(FileExistsError):
                path.hardlink_to(draft.name)

    return path.read_text().strip()


def replace_key(path: Path, key: str) -> None:
    """The earlier key stays beside it, as some other database may have been written with it."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if path.exists() and path.read_text().strip() != key:
        shutil.copy(path, path.with_suffix(f".replaced-{secrets.token_hex(4)}"))

    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(key)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(path)

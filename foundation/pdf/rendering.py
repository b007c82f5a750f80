"""Typesets a typst template. People's text reaches it as JSON only, and so is never markup."""

import json
import shutil
import subprocess
import sys
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from django.conf import settings

from foundation.pdf import typesetter
from foundation.pdf.fonts import Family, folders_of, select_fonts
from foundation.pdf.text import as_data, text_in

if TYPE_CHECKING:
    from typst import Fonts

# About 150 lines of an order. typst keeps the memory that a document took, so a longer one is
# set by a process of its own.
LONGEST_IN_PROCESS = 40_000

_LETTER_COUNTRIES = {"CA", "CL", "CO", "CR", "GT", "MX", "PA", "PH", "PR", "SV", "US", "VE"}


def paper_for(country: str) -> str:
    return "us-letter" if country in _LETTER_COUNTRIES else "a4"


def render_pdf(
    template: str, content: object, *, files: Mapping[str, bytes], country: str = ""
) -> bytes:
    """`template` is a path under templates/, and `country` is the reader's.

    The template can read the files beside it, `files`, and data.json, which holds the dataclass
    `content` and the names of the `fonts` that its text needs. It can read nothing else.
    """
    source = settings.ASSETS_DIR / "templates" / template
    families = select_fonts(text_in(content), country).families
    fonts = [family.name for family in families]
    data = json.dumps({"content": as_data(content), "fonts": fonts}).encode()

    with TemporaryDirectory(prefix="counterfoil-pdf-") as name:
        root = Path(name)
        for path in source.parent.glob("*.typ"):
            shutil.copyfile(path, root / path.name)
        for file_name, value in {**files, "data.json": data}.items():
            (root / file_name).write_bytes(value)

        if len(data) > LONGEST_IN_PROCESS:
            return _typeset_apart(root / source.name, families)
        return typesetter.typeset(root / source.name, _font_book(families))


@lru_cache(maxsize=8)
def _font_book(families: tuple[Family, ...]) -> "Fonts":
    return typesetter.read_fonts(folders_of(families))


def _typeset_apart(source: Path, families: tuple[Family, ...]) -> bytes:
    command = [sys.executable, "-P", typesetter.__file__, str(source), *folders_of(families)]
    process = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if process.returncode:
        last_words = process.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        reason = last_words or "it may have run out of memory"
        raise RuntimeError(f"The typesetter ended with status {process.returncode}: {reason}")
    return process.stdout

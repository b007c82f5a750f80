"""Typesets a typst template. People's text reaches it as JSON only, and so is never markup."""

import json
import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings

from foundation.pdf.fonts import font_book, select_fonts
from foundation.pdf.text import as_data, text_in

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
    import typst

    source = settings.ASSETS_DIR / "templates" / template
    families = select_fonts(text_in(content), country).families
    data = {"content": as_data(content), "fonts": [family.name for family in families]}

    with TemporaryDirectory(prefix="counterfoil-pdf-") as name:
        root = Path(name)
        for path in source.parent.glob("*.typ"):
            shutil.copyfile(path, root / path.name)
        for file_name, value in {**files, "data.json": json.dumps(data).encode()}.items():
            (root / file_name).write_bytes(value)

        return typst.compile(
            root / source.name, root=root, font_paths=font_book(families), pdf_tags=False
        )

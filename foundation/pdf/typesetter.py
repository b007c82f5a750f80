"""Calls typst. Also runs as a script, with no Django: typesetter.py SOURCE FONT_FOLDER..."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typst import Fonts


def read_fonts(folders: Sequence[str]) -> "Fonts":
    from typst import Fonts

    return Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[*folders])


def typeset(source: Path, fonts: "Fonts") -> bytes:
    import typst

    return typst.compile(source, root=source.parent, font_paths=fonts, pdf_tags=False)


if __name__ == "__main__":
    sys.stdout.buffer.write(typeset(Path(sys.argv[1]), read_fonts(sys.argv[2:])))

"""Finds a font for each character: Inter, then the fonts folder, then the system's fonts.

typst and fontTools are imported on first use. Most web processes never need them.
"""

import logging
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import fontpkg_inter
from django.conf import settings
from django.utils.translation import gettext as _

from foundation.pdf.text import drawn_characters
from foundation.pdf.typesetter import read_fonts

if TYPE_CHECKING:
    from typst import FontInfo

logger = logging.getLogger(__name__)

# One Han character is drawn differently from country to country. Font names end in these.
_HAN_STYLES = {"CN": "SC", "SG": "SC", "TW": "TC", "HK": "HK", "MO": "HK", "KR": "KR"}
_DEFAULT_HAN_STYLE = "JP"

_MOST_NAMED = 12


# Compared by identity, so that nothing cached for a font outlives its file's replacement.
@dataclass(frozen=True, eq=False)
class Family:
    name: str
    # The regular face comes first, and speaks for the others.
    files: tuple[str, ...]
    index_in_file: int = 0

    def has(self, character: str) -> bool:
        place = bisect_left(self._code_points, ord(character))
        return place < len(self._code_points) and self._code_points[place] == ord(character)

    @cached_property
    def _code_points(self) -> Sequence[int]:
        from fontTools.ttLib import TTFont

        try:
            with TTFont(self.files[0], fontNumber=self.index_in_file, lazy=True) as font:
                # Glyph names are not needed, and reading them takes most of the time.
                font.setGlyphOrder([])
                code_points = array("I", sorted(font.getBestCmap() or ()))
                # A font and its tables refer to each other, and would linger until collected.
                font.tables.clear()
                return code_points
        except Exception:  # A damaged font fails in whichever way its parser happens to.
            logger.warning("The font %s cannot be read.", self.files[0], exc_info=True)
            return ()


@dataclass(frozen=True, slots=True)
class Selection:
    """The families to try, in order, and the characters that none of them has."""

    families: tuple[Family, ...]
    missing: tuple[str, ...]


INTER = Family(fontpkg_inter.FAMILY, (str(fontpkg_inter.ROOT / "files" / "Inter[opsz,wght].ttf"),))


def select_fonts(text: str, country: str = "") -> Selection:
    """`country` is the reader's."""
    characters = [] if text.isascii() else drawn_characters(text)
    wanted = [each for each in characters if not INTER.has(each)]
    if not wanted:
        return Selection((INTER,), ())

    families = [INTER]
    for installed in (_added_families, _system_families):
        for script, group in _by_script(wanted).items():
            for family in _best_first(installed(), script, country):
                if found := set(filter(family.has, group)):
                    families.append(family)
                    group -= found
                    wanted = [each for each in wanted if each not in found]
                if not group:
                    break

    return Selection(tuple(dict.fromkeys(families)), tuple(wanted))


def missing_font_message(missing: Sequence[str]) -> str:
    named = [f"{each} (U+{ord(each):04X})" for each in missing[:_MOST_NAMED]]
    if len(missing) > _MOST_NAMED:
        named.append(_("and %d more") % (len(missing) - _MOST_NAMED))

    message = _(
        "The PDF cannot be sent, because no font has these characters: %(characters)s. Ask an "
        "admin to put a font that has them (a .ttf, .otf or .ttc file, such as one of the Noto "
        "fonts) in the folder “%(folder)s” of Counterfoil's data directory."
    )
    return message % {"characters": ", ".join(named), "folder": Path(settings.FONTS_DIR).name}


def folders_of(families: Iterable[Family]) -> list[str]:
    """typst takes fonts by the folder only."""
    return list(dict.fromkeys(str(Path(file).parent) for each in families for file in each.files))


def _by_script(characters: Iterable[str]) -> dict[str, set[str]]:
    from fontTools.unicodedata import script, script_name

    groups = defaultdict(set)
    for character in characters:
        groups[script_name(script(character))].add(character)
    return groups


def _best_first(families: Iterable[Family], script: str, country: str) -> list[Family]:
    """Sans-serif fonts suit Inter, and a font made for a script draws it best."""
    han_style = _HAN_STYLES.get(country, _DEFAULT_HAN_STYLE)

    def rank(family: Family) -> tuple[bool | str, ...]:
        words = family.name.split()
        is_sans = "Sans" in words and "Mono" not in words
        return not is_sans, script not in words, han_style not in words, family.name

    return sorted(families, key=rank)


def _added_families() -> tuple[Family, ...]:
    """The folder is listed each time, so that a font counts as soon as it is put there."""
    folder = Path(settings.FONTS_DIR)
    files = [(path, path.stat()) for path in sorted(folder.rglob("*")) if path.is_file()]
    return _scan_folder(folder, tuple((path, s.st_size, s.st_mtime_ns) for path, s in files))


@lru_cache(maxsize=1)
def _scan_folder(folder: Path, contents: tuple[object, ...]) -> tuple[Family, ...]:
    if not contents:
        return ()

    return _families(read_fonts([str(folder)]).fonts())


@cache
def _system_families() -> tuple[Family, ...]:
    from typst import Fonts

    return _families(Fonts(include_system_fonts=True, include_embedded_fonts=False).fonts())


def _families(faces: Iterable["FontInfo"]) -> tuple[Family, ...]:
    def distance_from_regular(face: "FontInfo") -> tuple[float | str, ...]:
        return face.style != "normal", abs(face.stretch - 1), abs(face.weight - 400), str(face.path)

    by_name = defaultdict(list)
    for face in sorted(faces, key=distance_from_regular):
        # Another Inter could not be told from ours by name, and Last Resort draws only boxes.
        if face.family != INTER.name and "lastresort" not in face.family.lower().replace(" ", ""):
            by_name[face.family].append(face)

    return tuple(
        Family(name, tuple(dict.fromkeys(str(face.path) for face in group)), group[0].index)
        for name, group in by_name.items()
    )

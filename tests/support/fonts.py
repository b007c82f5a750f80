"""Fonts made on the spot, so that no test depends on those that a machine has."""

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

# For private use, so no published font draws it.
IN_NO_FONT = "\U0010abcd"


def make_font(folder, family, characters):
    """A font that draws each of the characters as a triangle."""
    glyphs = {ord(each): f"u{ord(each):X}" for each in characters}
    names = [".notdef", *glyphs.values()]

    builder = FontBuilder(1000)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(glyphs)
    builder.setupGlyf({name: _triangle() for name in names})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (700, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable(
        {"familyName": family, "styleName": "Regular", "psName": family.replace(" ", "")}
    )
    builder.setupOS2()
    builder.setupPost()

    path = folder / f"{family}.ttf"
    builder.save(path)
    return path


def _triangle():
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((300, 700))
    pen.lineTo((600, 0))
    pen.closePath()
    return pen.glyph()

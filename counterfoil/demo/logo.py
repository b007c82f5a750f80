from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

_BLUE = "#3b4f9e"
_INK = "#1f2430"


def draw_logo() -> BytesIO:
    """A wheel beside the name."""
    # At twice the size that is kept: scaling down smooths the lines.
    image = Image.new("RGBA", (2400, 640))
    pen = ImageDraw.Draw(image)

    rim = (20, 20, 620, 620)
    for angle in range(0, 360, 30):
        pen.pieslice(rim, angle, angle + 30, outline=_BLUE, width=6)
    pen.ellipse(rim, outline=_BLUE, width=56)
    pen.circle((320, 320), 58, fill=_BLUE)

    name, trade = ImageFont.load_default(390), ImageFont.load_default(150)
    pen.text((720, 370), "Larkspur", fill=_INK, font=name, anchor="ls", stroke_width=7)
    pen.text((745, 600), "C Y C L E S", fill=_BLUE, font=trade, anchor="ls", stroke_width=3)

    png = BytesIO()
    image.crop(image.getbbox()).save(png, "PNG")
    png.seek(0)
    return png

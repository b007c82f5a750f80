"""Images that people upload."""

from io import BytesIO
from typing import IO

from django.utils.translation import gettext as _

from foundation.errors import Invalid

MAX_PIXELS = 25_000_000
PRINT_SIZE = (1200, 600)


def printable_png(upload: IO[bytes], *, field: str) -> bytes:
    """The image drawn afresh as a PNG, so nothing else that the file held reaches a PDF."""
    from PIL import Image, ImageOps  # Only a process that is given a logo pays for it.

    try:
        with Image.open(upload, formats=["PNG", "JPEG", "WEBP", "GIF"]) as original:
            if original.width * original.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            image = ImageOps.exif_transpose(original).convert("RGBA")
    except Image.DecompressionBombError:
        raise Invalid.field(
            field, "too_large", _("Use an image of 25 megapixels or less.")
        ) from None
    except (OSError, SyntaxError, ValueError):
        message = _("This is not a whole PNG, JPEG, WebP or GIF image.")
        raise Invalid.field(field, "invalid_image", message) from None

    image.thumbnail(PRINT_SIZE)
    image.info.clear()
    png = BytesIO()
    image.save(png, "PNG", optimize=True)
    return png.getvalue()

"""The purchase order as a PDF. docs/pdf.md says what is printed."""

import logging
from dataclasses import replace

from django.core.files.storage import default_storage

from foundation.locales import for_anyone
from foundation.pdf.fonts import missing_font_message, select_fonts
from foundation.pdf.rendering import render_pdf
from foundation.pdf.text import text_in
from procurement.models import PurchaseOrder
from procurement.printing.lines import table_of, words_of
from procurement.printing.sheet import sheet_of

logger = logging.getLogger(__name__)


@for_anyone()
def render_order(order: PurchaseOrder) -> bytes:
    """The same order gives the same bytes."""
    sheet = sheet_of(order)
    files = _logo(order)
    sheet = replace(sheet, table=table_of(order), has_logo=bool(files))
    return render_pdf("procurement/pdf/order.typ", sheet, files=files, country=sheet.reader_country)


def font_warning(order: PurchaseOrder) -> str | None:
    """Names the characters that would print as boxes. Typesets nothing, and so is cheap."""
    sheet = sheet_of(order)
    text = text_in([sheet, *map(words_of, order.line_list)])
    missing = select_fonts(text, sheet.reader_country).missing
    return missing_font_message(missing) if missing else None


def _logo(order: PurchaseOrder) -> dict[str, bytes]:
    if not (name := order.issuer.logo):
        return {}

    try:
        with default_storage.open(name) as file:
            return {"logo.png": file.read()}
    except FileNotFoundError:
        logger.warning("The logo %s is gone from storage, so %s prints without it.", name, order)
        return {}

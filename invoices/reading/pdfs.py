"""The files inside a PDF.

A few kilobytes of PDF can unpack to gigabytes or send a parser in circles, so it is opened in a
process of its own, with a cap on memory and time.
"""

import json
import os
import subprocess
import sys
from io import BytesIO

from django.utils.translation import gettext as _

from invoices.reading import limits
from invoices.reading.documents import Enclosure, Unreadable

# Viewers allow this much in front of the header, and mailers do leave things there.
_HEADER_WINDOW = 1024


def is_pdf(data: bytes) -> bool:
    before, header, _rest = data[:_HEADER_WINDOW].partition(b"%PDF-")
    return bool(header) and b"<" not in before


def files_in(pdf: bytes) -> list[Enclosure] | None:
    """None if the PDF is encrypted."""
    try:
        process = subprocess.run(
            [sys.executable, "-P", "-m", "invoices.reading.unpacking"],
            input=pdf[pdf.index(b"%PDF-") :],
            capture_output=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            timeout=limits.PDF_SECONDS,
            check=True,
        )
    except subprocess.SubprocessError:
        raise _damaged() from None

    output = BytesIO(process.stdout)
    answer = json.loads(output.readline())
    match answer["outcome"]:
        case "read":
            return [Enclosure(name, output.read(size)) for name, size in answer["files"]]
        case "encrypted":
            return None
        case "too_large":
            message = _("The PDF unpacks to more than %d MB. Ask for one with fewer attachments.")
            size = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
            raise Unreadable("pdf_too_large", message % size)
    raise _damaged()


def _damaged() -> Unreadable:
    return Unreadable("damaged_pdf", _("The PDF is damaged or cut short. Get a new copy of it."))

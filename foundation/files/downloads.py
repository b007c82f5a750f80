import re
from typing import IO

from django.http import FileResponse


def download(file: IO[bytes], name: str) -> FileResponse:
    """A user's file, in a form that no browser will run or display."""
    response = FileResponse(
        file, as_attachment=True, filename=name, content_type="application/octet-stream"
    )
    response["Content-Security-Policy"] = "sandbox"
    response["Cache-Control"] = "private, no-store"
    return response


def pdf_response(file: IO[bytes], name: str) -> FileResponse:
    """A PDF that we made, shown in the browser."""
    response = FileResponse(file, filename=name, content_type="application/pdf")
    # The pages' `object-src 'none'` would switch the viewer off in some browsers.
    response["Content-Security-Policy"] = "script-src 'none'; frame-ancestors 'none'"
    response["Cache-Control"] = "private, no-store"
    return response


def framed_pdf(file: IO[bytes], name: str) -> FileResponse:
    """A user's file that has been opened as a PDF. Only the browser's PDF viewer gets to see it."""
    response = pdf_response(file, name if name.lower().endswith(".pdf") else f"{name}.pdf")
    response["X-Content-Type-Options"] = "nosniff"
    response["X-Frame-Options"] = "SAMEORIGIN"
    # Not `sandbox`, which switches the viewer off in some browsers.
    response["Content-Security-Policy"] = "script-src 'none'; frame-ancestors 'self'"
    return response


def xml_response(file: IO[bytes], name: str) -> FileResponse:
    """An XML document that we made, saved as a file."""
    response = download(file, name)
    response["Content-Type"] = "application/xml"
    return response


def zip_response(file: IO[bytes], name: str) -> FileResponse:
    response = download(file, name)
    response["Content-Type"] = "application/zip"
    return response


def safe_filename(name: str) -> str:
    """The last part of a path, without characters that could disguise it or break a header."""
    last_part = re.split(r"[/\\]", name)[-1]
    return "".join(filter(str.isprintable, last_part)).strip()[-200:] or "file"

"""Reading a multipart form strictly.

Left alone, Django drops a file whose name is not UTF-8 without a word, and alters such text.
"""

import codecs
import re
from typing import IO, Any

from django.core.files.uploadhandler import FileUploadHandler
from django.http.multipartparser import MultiPartParser, MultiPartParserError
from django.utils.translation import gettext as _

from foundation.characters import is_storable
from foundation.records.references import printable
from foundation.requests.characters import BadCharacter, is_text

# Django decodes with errors="replace". This codec keeps bad bytes, as surrogates, to be found.
_STRICT_UTF8 = "counterfoil_strict_utf8"
_CODEC = codecs.CodecInfo(
    codecs.utf_8_encode, lambda raw, errors=None: codecs.utf_8_decode(raw, "surrogateescape", True)
)
codecs.register({_STRICT_UTF8: _CODEC}.get)

# More than a boundary and the longest headers that Django reads.
_OVERLAP = 2048
_FIELD_NAME = re.compile(r'\bname="([^"]*)"')


class BadPart(BadCharacter, MultiPartParserError):
    """Django answers this kind with a 400, even where a middleware reads the form."""


class StrictUploadHandler(FileUploadHandler):
    """Comes first, and runs Django's parser with the other handlers."""

    def handle_raw_input(
        self, input_data: Any, META: Any, content_length: int, boundary: Any, encoding: Any = None
    ) -> Any:
        request: Any = self.request
        others = [each for each in request.upload_handlers if each is not self]
        if codecs.lookup(encoding).name == "utf-8":
            encoding = _STRICT_UTF8

        stream: Any = _CheckedHeaders(input_data, boundary)
        try:
            fields, files = MultiPartParser(META, stream, others, encoding).parse()
        except (UnicodeError, LookupError):
            raise BadPart(_("A field of the form")) from None

        # A NUL survives decoding, so the field's reader names it, with all else that is wrong.
        for name, texts in fields.lists():
            if not all(is_storable(str(text).replace("\0", "")) for text in texts):
                raise BadPart.in_field(name)
        return fields, files


class _CheckedHeaders:
    def __init__(self, stream: IO[bytes], boundary: bytes) -> None:
        self._stream, self._tail = stream, b""
        self._headers = re.compile(re.escape(boundary) + rb"((?:\r\n[^\r]+){1,8})")

    def read(self, size: int = -1) -> bytes:
        chunk = self._stream.read(size)
        window = self._tail + chunk
        for headers in self._headers.finditer(window):
            # At the window's end, a character may be cut in two.
            if headers.end() < len(window) and not is_text(headers[1]):
                name = _FIELD_NAME.search(headers[1].decode(errors="replace"))
                field = name and printable(name[1][:60])
                raise BadPart(_("The name of a file or a field"), field)

        self._tail = window[-_OVERLAP:]
        return chunk

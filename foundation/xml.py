"""The one way in which XML from outside is parsed: no DTD, no entities, and bounded in size."""

import codecs
import re
from typing import Any

from django.utils.translation import gettext as _
from lxml import etree

from foundation.errors import Refusal

Element = Any  # lxml has no type annotations.

MEGABYTE = 1024 * 1024
MAX_BYTES = 50 * MEGABYTE
# A tree takes up to 250 bytes for each tag and attribute, however short it is in the file.
MAX_MARKUP = 1_200_000

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_SIGNATURES = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
    ((b"<\x00",), "utf-16-le"),
    ((b"\x00<",), "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
# Python has codecs that are no character sets, such as punycode.
_CHARACTER_SETS = ("ascii", "iso8859", "cp", "mac", "koi8", "shift_jis", "euc", "gb", "big5", "tis")
_DOCTYPE = re.compile(rb"(?:\s|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", re.DOTALL | re.IGNORECASE)
_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*+")


class BadXml(Refusal):
    """`code` is not_xml, too_large, bad_encoding, doctype or malformed_xml."""


def parse_xml(data: bytes, *, max_bytes: int = MAX_BYTES) -> Element:
    """The root element, without comments or processing instructions."""
    if len(data) > max_bytes:
        message = _("The XML is over %s MB, which is the limit.")
        raise BadXml("too_large", message % f"{max_bytes / MEGABYTE:g}")

    # From here on the checks and the parser see the same bytes, whatever the encoding was.
    data = _as_utf8(data)
    if _DOCTYPE.match(data):
        raise BadXml("doctype", _("The XML declares a DTD, which is never read. Remove it."))
    if data.count(b"<") + data.count(b"=") > MAX_MARKUP:
        message = _("The XML has more than %s tags and attributes, which is the limit.")
        raise BadXml("too_large", message % f"{MAX_MARKUP:,}")

    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
        # An embedded file can be longer than the 10 MB that libxml2 otherwise allows a text.
        huge_tree=True,
    )
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        message = _("The XML is damaged or cut short: %s. Get a new copy of it.")
        raise BadXml("malformed_xml", message % " ".join(str(error.msg).split())[:200]) from None


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _as_utf8(data: bytes) -> bytes:
    """Without the marks and blank lines that editors and mailers leave in front."""
    encoding = _encoding_of(data)
    if encoding != "utf-8":
        data = _decoded(data, encoding).encode()

    start = _START.match(data)
    data = data[start.end() :] if start else data
    if not data.startswith(b"<"):
        raise BadXml("not_xml", _("This is not XML."))

    _decoded(data, "utf-8")
    return data


def _encoding_of(data: bytes) -> str:
    """A byte-order mark outranks the declaration, which an editor does not keep up to date."""
    for marks, encoding in _SIGNATURES:
        if data.startswith(marks):
            return encoding

    declared = _DECLARED.match(data)
    name = declared[1].decode() if declared else "utf-8"
    try:
        encoding = codecs.lookup(name).name
    except LookupError:
        encoding = ""

    # A declaration that could be read as ASCII is not in UTF-16, though .NET often says so.
    if encoding.startswith(("utf-8", "utf-16")):
        return "utf-8"
    if not encoding.startswith(_CHARACTER_SETS):
        message = _("The XML is in an encoding that is not read, %s. Save it as UTF-8.")
        raise BadXml("bad_encoding", message % name)
    return encoding


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        message = _(
            "Line %(line)d of the XML is not in %(encoding)s. Save it as UTF-8, "
            "or name its true encoding in its first line."
        )
        words = {"line": data.count(b"\n", 0, error.start) + 1, "encoding": encoding.upper()}
        raise BadXml("bad_encoding", message % words) from None

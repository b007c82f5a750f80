"""JSON and XML, read into the same values and written from them."""

import re
from collections import defaultdict
from typing import IO, Any

from django.http import HttpRequest, HttpResponse
from django.utils.cache import patch_vary_headers
from django.utils.translation import gettext as _
from lxml import etree
from rest_framework.parsers import BaseParser

from compat.concur.serializers import Values
from compat.encoding import exact_response
from foundation.api.parsing import MAX_DEPTH, MAX_JSON_BYTES
from foundation.api.responses import JSON
from foundation.errors import Refusal
from foundation.xml import Element, local_name, parse_xml

XML, TEXT_XML = "application/xml", "text/xml"

_LISTS = ("LineItem", "Allocation")
# JSON and our pages can store these, and XML 1.0 cannot hold them even as references.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class XmlParser(BaseParser):
    media_type = XML

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        root = parse_xml(stream.read(MAX_JSON_BYTES + 1), max_bytes=MAX_JSON_BYTES)
        expected = parser_context["view"].root
        if local_name(root) != expected:
            raise Refusal("malformed_xml", _("The XML's root element must be %s.") % expected)
        return _values_of(root, depth=1)


class TextXmlParser(XmlParser):
    media_type = TEXT_XML


def answer(request: HttpRequest, root: str, values: Values, status: int = 200) -> HttpResponse:
    """In the format that `Accept` prefers, or else in that of the request's body."""
    kinds = [XML, TEXT_XML, JSON] if request.content_type in (XML, TEXT_XML) else [JSON, XML]
    kind = _preferred(request, [*kinds, TEXT_XML]) or kinds[0]

    if kind == JSON:
        response = exact_response(values, status)
    else:
        content = etree.tostring(_element(root, values), encoding="utf-8", xml_declaration=True)
        response = HttpResponse(content, status=status, content_type=f"{kind}; charset=utf-8")
    patch_vary_headers(response, ["Accept"])
    return response


def _preferred(request: HttpRequest, kinds: list[str]) -> str | None:
    try:
        return request.get_preferred_type(kinds)
    except (LookupError, ValueError):
        # Django decodes a parameter by whatever character set it names.
        return None


def _values_of(element: Element, depth: int) -> Values:
    """A single field that is repeated becomes a list, which its own field then refuses."""
    if depth >= MAX_DEPTH:
        message = _("The XML is nested more than %d deep. Flatten it.")
        raise Refusal("xml_too_deep", message % MAX_DEPTH)

    found: dict[str, list[Any]] = defaultdict(list)
    for child in element:
        name = local_name(child)
        value = _values_of(child, depth + 1) if len(child) else (child.text or "").strip()
        found[name] += _rows(name, value) if name in _LISTS else [value]
    return {
        name: values if name in _LISTS or len(values) > 1 else values[0]
        for name, values in found.items()
    }


def _rows(name: str, value: Values | str) -> list[Any]:
    """A list's elements are repeated, either in place or inside one more of the same name."""
    if isinstance(value, dict) and value.keys() == {name}:
        return value[name]
    return [value] if value else []


def _element(name: str, value: Any) -> Element:
    element = etree.Element(name)
    if isinstance(value, dict):
        for field, content in value.items():
            rows = content if isinstance(content, list) else [content]
            element.extend(_element(field, row) for row in rows)
    elif isinstance(value, bool):
        element.text = str(value).lower()
    else:
        element.text = _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", value)
    return element

"""UBL's two kinds of element. Peppol forbids empty ones, so those come out as None."""

import re
from datetime import date
from decimal import Decimal
from typing import Any, TypeAlias

from lxml import etree

from foundation.money.formats import plain_number

Element: TypeAlias = etree._Element

_PREFIX = "urn:oasis:names:specification:ubl:schema:xsd:"
_ORDER = f"{_PREFIX}Order-2"
_NAMESPACES = {
    "cac": f"{_PREFIX}CommonAggregateComponents-2",
    "cbc": f"{_PREFIX}CommonBasicComponents-2",
}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def value(name: str, content: str | Decimal | date | None, **attributes: str) -> Element | None:
    text = plain_number(content) if isinstance(content, Decimal) else str(content or "")
    if not (text := _NOT_XML.sub(" ", text).strip()):
        return None

    element = etree.Element(f"{{{_NAMESPACES['cbc']}}}{name}", attributes, _NAMESPACES)
    element.text = text
    return element


def group(name: str, *children: Element | None) -> Element | None:
    element = etree.Element(f"{{{_NAMESPACES['cac']}}}{name}", nsmap=_NAMESPACES)
    element.extend(child for child in children if child is not None)
    return element if len(element) else None


def order_document(*children: Element | None) -> bytes:
    namespaces: dict[Any, str] = {None: _ORDER, **_NAMESPACES}
    root = etree.Element(f"{{{_ORDER}}}Order", nsmap=namespaces)
    root.extend(child for child in children if child is not None)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)

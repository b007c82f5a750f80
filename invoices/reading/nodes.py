"""Typed values out of XML elements. A bad value is noted, so that all are reported at once."""

import base64
import mimetypes
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice

from django.utils.translation import gettext as _

from foundation.money.currencies import MINOR_DIGITS
from foundation.money.rounding import DECIMAL_PLACES, EXACT, LIMIT, ZERO, round_money
from foundation.records.validation import FIRST_YEAR, LAST_YEAR
from foundation.xml import Element, local_name
from invoices.reading.documents import Enclosure, Unreadable
from invoices.reading.limits import MAX_LINES

MAX_FAULTS = 20

_DECIMAL = re.compile(r"[+-]?(\d{1,40}(\.\d{0,40})?|\.\d{1,40})", re.ASCII)
# With or without hyphens. A time or a zone may follow, and never moves the day.
_DATE = re.compile(r"(\d{4})(-?)(\d\d)\2(\d\d)(?:[T Z+-][\d:.Z+-]*|\d{4}|\d{6})?", re.ASCII)
_FINEST = Decimal(1).scaleb(-DECIMAL_PLACES)


@dataclass(slots=True)
class Findings:
    """Shared by all the nodes of one document."""

    currency: str = ""
    faults: list[str] = field(default_factory=list)
    rounded: list[str] = field(default_factory=list)

    def conclude(self) -> list[str]:
        """The remarks on a document that has no faults."""
        if self.faults:
            message = _("The invoice cannot be read. Ask the supplier for a corrected one.")
            raise Unreadable("invalid_invoice", message, self.faults)
        if not self.rounded:
            return []
        message = _("Figures with more decimal places than are kept were rounded, such as %s.")
        return [message % self.rounded[0]]


class Node:
    """Paths are local names joined by slashes; `|` separates paths to try in turn. `.` is itself.

    A node that is not there has no children and no values, so callers need not check.
    """

    __slots__ = ("element", "findings")

    def __init__(self, element: Element | None, findings: Findings) -> None:
        self.element, self.findings = element, findings

    def __bool__(self) -> bool:
        return self.element is not None

    def all(self, paths: str) -> Iterator["Node"]:
        for path in paths.split("|"):
            name, _slash, rest = path.partition("/")
            for element in self._named(name):
                child = Node(element, self.findings)
                yield from child.all(rest) if rest else (child,)

    def one(self, paths: str) -> "Node":
        return next(self.all(paths), None) or Node(None, self.findings)

    @property
    def value(self) -> str:
        return (self.element.text or "").strip() if self.element is not None else ""

    def attribute(self, name: str) -> str:
        return self.element.get(name, "").strip() if self.element is not None else ""

    def texts(self, paths: str) -> list[str]:
        """With their line breaks, and each only once."""
        return list(dict.fromkeys(node.value for node in self.all(paths) if node.value))

    def text(self, paths: str, *, required: bool = False) -> str:
        """On one line."""
        return " ".join(self._filled(paths, required).value.split())

    def ids(self, paths: str) -> list[str]:
        """Those that name their scheme, as scheme:value."""
        return [
            f"{scheme}:{''.join(node.value.split())}"
            for node in self.all(paths)
            if node.value and (scheme := node.attribute("schemeID"))
        ]

    def number(self, paths: str) -> Decimal | None:
        node = self._filled(paths, required=False)
        stated = node._decimal()
        if stated is None or stated == (kept := stated.quantize(_FINEST, context=EXACT)):
            return stated
        self.findings.rounded.append(node.value)
        return kept

    def amount(self, paths: str, *, required: bool = False) -> Decimal | None:
        """In the document's currency, which has to be read first."""
        node, currency = self._filled(paths, required), self.findings.currency
        stated = node._decimal()
        if stated is None or not currency:
            return stated

        if node.attribute("currencyID").upper() not in ("", currency):
            message = _("the amount is in %(other)s, and the invoice in %(currency)s.")
            other = node.attribute("currencyID")[:10]
            node.fault(message % {"other": other, "currency": currency})
        if (kept := round_money(stated, currency)) != stated:
            self.findings.rounded.append(node.value)
        return kept

    def signed_amount(self, paths: str, *, is_charge: str) -> Decimal:
        """An allowance's is negative. `is_charge` is the path of the indicator."""
        amount = self.amount(paths, required=True) or ZERO
        indicator = self._filled(is_charge, required=True)
        if indicator and indicator.value.lower() not in ("true", "1", "false", "0"):
            indicator.fault(_("“%s” is neither true nor false.") % indicator.value[:40])
        return amount if indicator.value.lower() in ("true", "1") else ZERO - amount

    def day(self, paths: str, *, required: bool = False) -> date | None:
        node = self._filled(paths, required)
        if not node:
            return None

        found = _DATE.fullmatch(node.value)
        if found and FIRST_YEAR <= int(found[1]) <= LAST_YEAR:
            try:
                return date(int(found[1]), int(found[3]), int(found[4]))
            except ValueError:
                pass
        node.fault(_("“%s” is not a date such as 2026-03-31 or 20260331.") % node.value[:40])
        return None

    def loose_day(self, paths: str) -> date | None:
        """For a date that nothing depends on: a bad one is no reason to refuse an invoice."""
        return Node(self.element, Findings()).day(paths)

    def read_currency(self, paths: str) -> str:
        node = self._filled(paths, required=True)
        if node.value.upper() in MINOR_DIGITS:
            self.findings.currency = node.value.upper()
        elif node:
            node.fault(_("“%s” is not a current ISO 4217 currency code.") % node.value[:40])
        return self.findings.currency

    def enclosures(self, paths: str) -> Iterator[Enclosure]:
        for node in self.all(paths):
            try:
                content = base64.b64decode(node.value)
            except ValueError:
                # The invoice stands without it, and the original is kept.
                continue
            extension = mimetypes.guess_extension(node.attribute("mimeCode")) or ""
            if content:
                yield Enclosure(node.attribute("filename") or f"attachment{extension}", content)

    def fault(self, sentence: str) -> None:
        if self.element is not None and len(self.findings.faults) < MAX_FAULTS:
            place = {"line": self.element.sourceline, "name": local_name(self.element)}
            self.findings.faults.append(
                f"{_('Line %(line)s of the XML, %(name)s') % place}: {sentence}"
            )

    def require(self, paths: str) -> "Node":
        node = self.one(paths)
        if not node:
            self._missing(paths)
        return node

    def _named(self, name: str) -> list[Element]:
        if self.element is None:
            return []
        if name == ".":
            return [self.element]

        found = list(islice(self.element.iterchildren(f"{{*}}{name}"), MAX_LINES + 1))
        if len(found) > MAX_LINES:
            message = _("The invoice has %(name)s more than %(limit)s times. Ask for it in parts.")
            raise Unreadable("too_many_lines", message % {"name": name, "limit": f"{MAX_LINES:,}"})
        return found

    def _filled(self, paths: str, required: bool) -> "Node":
        node = next((each for each in self.all(paths) if each.value), None)
        if node is None and required:
            self._missing(paths)
        return node or Node(None, self.findings)

    def _missing(self, paths: str) -> None:
        self.fault(_("%s is missing.") % paths.partition("|")[0])

    def _decimal(self) -> Decimal | None:
        if not self:
            return None
        if not _DECIMAL.fullmatch(self.value):
            self.fault(_("“%s” is not a number such as 1234.50.") % self.value[:40])
        elif Decimal(self.value).copy_abs() > LIMIT:
            self.fault(_("%s is beyond the largest figure that is stored.") % self.value[:40])
        else:
            return Decimal(self.value)
        return None

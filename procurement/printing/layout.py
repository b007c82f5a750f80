"""What templates/procurement/pdf/order.typ is given: finished text, with nothing to compute."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fact:
    label: str
    value: str


@dataclass(frozen=True, slots=True)
class Panel:
    """A party or a place."""

    label: str
    name: str
    lines: Sequence[str]


@dataclass(frozen=True, slots=True)
class Mark:
    """Why this copy is not an order to act on. `word` goes across every page."""

    word: str
    explanation: str


@dataclass(frozen=True, slots=True)
class Words:
    """All that people wrote on a line."""

    description: str
    details: Sequence[str]
    note: str
    unit: str


@dataclass(frozen=True, slots=True)
class Row:
    position: str
    words: Words
    quantity: str = ""
    price: str = ""
    discount: str = ""
    tax: str = ""
    amount: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    """A column that is empty in every row is left out."""

    heading: Row
    rows: Sequence[Row]


@dataclass(frozen=True, slots=True)
class Totals:
    parts: Sequence[Fact]
    total: Fact
    # Tax that the prices already hold.
    included: Sequence[Fact]


@dataclass(frozen=True, slots=True, kw_only=True)
class Sheet:
    title: str
    number: str
    revision: str
    mark: Mark | None
    issuer: Panel
    panels: Sequence[Panel]
    facts: Sequence[Fact]
    before_lines: Sequence[Fact]
    totals: Totals
    after_lines: Sequence[Fact]
    small_print: Sequence[Fact]
    # With {page} and {pages}, which only the typesetter knows.
    page_label: str
    paper: str
    reader_country: str
    table: Table | None = None
    has_logo: bool = False

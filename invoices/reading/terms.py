"""Early-payment discounts as e-invoices state them."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

from invoices.reading.documents import Discount

# XRechnung puts them in the terms' text, one to a line.
_SKONTO = re.compile(
    r"#SKONTO#TAGE=(\d{1,3})#PROZENT=(\d{1,2}(?:\.\d{1,4})?)#(?:BASISBETRAG=(\d{1,14}(?:\.\d\d?)?)#)?",
    re.ASCII,
)


def discounts_in(texts: Iterable[str]) -> Iterator[Discount]:
    for text in texts:
        for days, percent, base in _SKONTO.findall(text):
            yield Discount(
                days=int(days), percent=Decimal(percent), base=Decimal(base) if base else None
            )

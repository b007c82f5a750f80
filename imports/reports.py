"""What an import did or would do, in the same form for every door."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from foundation.errors import Refusal
from foundation.money.formats import format_money
from foundation.tabular.findings import Remark, RowProblem

PROBLEMS_SHOWN = 200

COUNTS = {
    "rows": gettext_lazy("Rows read"),
    "orders": gettext_lazy("New orders"),
    "lines": gettext_lazy("New lines"),
    "vendors": gettext_lazy("New vendors"),
    "skus": gettext_lazy("New SKUs"),
    "prices": gettext_lazy("New prices"),
    "units": gettext_lazy("New units"),
    "changed": gettext_lazy("Changed"),
    "unchanged": gettext_lazy("Already there"),
}


@dataclass(slots=True)
class Report:
    counts: dict[str, int] = field(default_factory=dict)
    # By currency, what the new orders or lines come to.
    totals: dict[str, Decimal] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    # From each column that was used to its field's name.
    columns: dict[str, str] = field(default_factory=dict)
    ignored_columns: list[str] = field(default_factory=list)

    def count(self, name: str, number: int = 1) -> None:
        self.counts[name] = self.counts.get(name, 0) + number

    def add_total(self, amount: Decimal, currency: str) -> None:
        self.totals[currency] = self.totals.get(currency, Decimal(0)) + amount

    @property
    def figures(self) -> list[tuple[str, str]]:
        """The counts and totals, labeled and formatted."""
        counts = [
            (str(label), f"{self.counts[name]:,}")
            for name, label in COUNTS.items()
            if name in self.counts
        ]
        totals = sorted(self.totals.items())
        return counts + [(_("Total"), format_money(total, code)) for code, total in totals]


class BadRows(Refusal):
    """`count` is more than the length of `rows` only where there are too many to keep."""

    def __init__(self, rows: Sequence[RowProblem], count: int, report: Report) -> None:
        message = ngettext(
            "Nothing was imported. The file has %s problem.",
            "Nothing was imported. The file has %s problems.",
            count,
        )
        super().__init__("bad_rows", message % f"{count:,}")
        self.rows, self.count, self.report = rows, count, report

    def __str__(self) -> str:
        return "\n".join([self.message, *(f"- {problem}" for problem in self.rows)])

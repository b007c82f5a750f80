"""What `counterfoil verify` and the nightly task check."""

from collections.abc import Callable, Iterator

from django.utils.translation import gettext as _

from budgets.verification import budget_findings
from foundation.audit.verification import audit_findings
from invoices.verification import invoice_findings
from procurement.verification import order_findings, receipt_findings

# An app that stores something derived adds its check here. A check yields one line for each
# difference; `foundation.records.inspection.findings_in` does the walking and the locking.
CHECKS: tuple[Callable[[], Iterator[str]], ...] = (
    audit_findings,
    order_findings,
    receipt_findings,
    invoice_findings,
    budget_findings,
)


def findings() -> Iterator[str]:
    for check in CHECKS:
        for finding in check():
            # A record's name may hold a line break, or a terminal's control codes.
            yield "".join(char if char.isprintable() else " " for char in finding)


def advice() -> str:
    return _(
        "Nothing was changed. Compare these records with a backup. If every record is named, "
        "the audit key is not the one that the trail was written with."
    )

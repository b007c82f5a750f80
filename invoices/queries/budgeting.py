from budgets.services.control import OVER_BUDGET
from foundation.audit.queries import history_of
from invoices.models import Invoice, MatchStatus

_ACCEPTANCES = ("accepted", "acceptance_requested", "approved")


def budget_warnings(invoice: Invoice) -> list[str]:
    """What the budgets warned of when it was last accepted."""
    is_accepted = invoice.awaits_approval or invoice.match_status == MatchStatus.ACCEPTED
    if not is_accepted or invoice.is_void:
        return []

    last = history_of(invoice).filter(action__in=(*_ACCEPTANCES, OVER_BUDGET)).last()
    return last.comment.split("\n") if last and last.action == OVER_BUDGET else []

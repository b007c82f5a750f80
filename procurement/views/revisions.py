"""An order's amendments, as its page shows them."""

from dataclasses import dataclass
from functools import cached_property

from foundation.audit.display import FieldChange
from foundation.ui.timeline import MAX_CHANGES_SHOWN
from procurement.amending.difference import difference_of
from procurement.models import Amendment, AmendmentState, PurchaseOrder


@dataclass
class Revision:
    amendment: Amendment
    is_superseded: bool

    @property
    def is_pending(self) -> bool:
        return self.amendment.state == AmendmentState.PENDING

    @cached_property
    def changes(self) -> list[FieldChange]:
        return difference_of(self.amendment.change)

    @property
    def changes_shown(self) -> list[FieldChange]:
        """An approver sees all that they are asked to approve."""
        return self.changes if self.is_pending else self.changes[:MAX_CHANGES_SHOWN]

    @property
    def changes_left_out(self) -> int:
        return len(self.changes) - len(self.changes_shown)


def revisions_of(order: PurchaseOrder) -> list[Revision]:
    """Newest first."""
    return [
        Revision(each, each.state == AmendmentState.APPLIED and each.revision < order.revision)
        for each in order.amendments.select_related("created_by").reverse()
    ]

"""An order's amendments, as its page shows them."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.text import Truncator

from foundation.audit.display import FieldChange
from foundation.records.snapshots import ROWS, Change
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
        return changes_to_read(self.amendment.change, self.amendment.order)

    @property
    def changes_shown(self) -> list[FieldChange]:
        """An approver sees all that they are asked to approve."""
        return self.changes if self.is_pending else self.changes[:MAX_CHANGES_SHOWN]

    @property
    def changes_left_out(self) -> int:
        return len(self.changes) - len(self.changes_shown)


def changes_to_read(change: Change, order: PurchaseOrder) -> list[FieldChange]:
    """The lines first, each with the name of its item, and then what follows from them."""
    items = {str(line.pk): line.description for line in order.line_list}
    changes = []
    for key, new in change.after.get(ROWS, {}).items():
        old = change.before[ROWS][key]
        item = Truncator(items.get(key, "").partition("\n")[0]).chars(50) if old else ""
        found = difference_of(
            Change({ROWS: {key: old}}, {ROWS: {key: new}}), currency=order.currency
        )
        changes += [
            replace(each, label=f"{each.label} ({item})") if item else each for each in found
        ]

    left_out = (ROWS, "base_total") if order.currency == order.company.currency else (ROWS,)
    before, after = (
        {name: value for name, value in side.items() if name not in left_out}
        for side in (change.before, change.after)
    )
    return changes + difference_of(Change(before, after), currency=order.currency)


def revisions_of(order: PurchaseOrder) -> list[Revision]:
    """Newest first."""
    return [
        Revision(each, each.state == AmendmentState.APPLIED and each.revision < order.revision)
        for each in order.amendments.select_related("created_by").reverse()
    ]

"""What an approver should know before deciding."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from approvals.queries.waiting import Document, Waiting, waiting_on
from budgets.effects import Effect
from foundation.audit.display import FieldChange, changes_in
from foundation.audit.models import AuditEntry
from foundation.audit.queries import history_of, state_after
from foundation.money.rounding import HUNDRED, ONE, exact
from foundation.records.snapshots import Change, difference
from invoices.models import Invoice, InvoiceLine
from invoices.queries.budgeting import budget_warnings
from invoices.queries.invoices import get_invoice
from invoices.queries.prices import last_purchases
from organization.access import Actor
from organization.models import User
from procurement.amending.revising import as_amended
from procurement.cautions import cautions_of, needs_buyer
from procurement.models import OrderLine
from procurement.queries.budgeting import budget_effects
from procurement.queries.orders import get_order
from procurement.queries.prices import Purchase
from procurement.views.revisions import changes_to_read

_PLACES = 4
_REQUESTS = ("submitted", "amendment_proposed", "acceptance_requested")
_SETBACKS = ("rejected", "withdrawn", "amendment_rejected", "amendment_withdrawn")


@dataclass(frozen=True, slots=True)
class Item:
    """A line, beside what its SKU last cost. Prices are after discounts and without tax."""

    line: OrderLine | InvoiceLine
    currency: str
    pack_size: Decimal
    last: Purchase | None

    @property
    def price(self) -> Decimal | None:
        with exact():
            return (
                round(self.line.net / self.line.quantity, _PLACES) if self.line.quantity else None
            )

    @property
    def last_price(self) -> Decimal | None:
        """For as much as one of this line's units holds, so that a box compares with a box."""
        if self.last is None:
            return None
        with exact():
            return round(self.last.net * self.pack_size / self.last.quantity, _PLACES)

    @property
    def rise(self) -> Decimal | None:
        """In percent. Prices in different currencies are not compared."""
        price, last_price = self.price, self.last_price
        if not price or not last_price or not self.last or self.last.currency != self.currency:
            return None
        with exact():
            return round((price - last_price) * HUNDRED / last_price, 1)


@dataclass
class Briefing:
    waiting: Waiting
    actor: Actor

    @cached_property
    def proposed(self) -> Document:
        """The document as approving would leave it."""
        document, amendment = self.waiting.document, self.waiting.amendment
        if amendment and not isinstance(document, Invoice):
            return as_amended(document, amendment.change)
        return document

    @property
    def asked_by(self) -> User | None:
        document, amendment = self.waiting.document, self.waiting.amendment
        if isinstance(document, Invoice):
            return document.accepted_by
        return amendment.created_by if amendment else document.submitted_by

    @property
    def reason(self) -> str:
        document, amendment = self.waiting.document, self.waiting.amendment
        if isinstance(document, Invoice):
            return document.acceptance_reason
        return amendment.reason if amendment else document.description

    @cached_property
    def cautions(self) -> list[str]:
        return [] if isinstance(self.proposed, Invoice) else cautions_of(self.proposed)

    @property
    def will_need_buyer(self) -> bool:
        document = self.waiting.document
        if isinstance(document, Invoice):
            return False
        return document.awaits_buyer if self.waiting.amendment else needs_buyer(document)

    @cached_property
    def items(self) -> list[Item]:
        document = self.proposed
        pairs = [
            (line, line if isinstance(line, OrderLine) else line.order_line)
            for line in document.line_list
        ]
        sku_ids = {ordered.sku_id for _line, ordered in pairs if ordered and ordered.sku_id}
        last = last_purchases(sku_ids, self.actor)
        return [
            Item(line, document.currency, ordered.pack_size, last.get(ordered.sku_id))
            if ordered and ordered.sku_id
            else Item(line, document.currency, ONE, None)
            for line, ordered in pairs
        ]

    @cached_property
    def budgets(self) -> list[Effect]:
        document = self.waiting.document
        return [] if isinstance(document, Invoice) else budget_effects(document)

    @cached_property
    def budget_warnings(self) -> list[str]:
        """An invoice takes from no budget until it is released, so it has only these."""
        document = self.waiting.document
        return budget_warnings(document) if isinstance(document, Invoice) else []

    @property
    def setback(self) -> AuditEntry | None:
        """The rejection or withdrawal that ended the request before this one."""
        if len(self._requests) < 2:
            return None
        between = self._history[self._requests[-2] : self._requests[-1]]
        return next((entry for entry in between if entry.action in _SETBACKS), None)

    @cached_property
    def changes(self) -> list[FieldChange]:
        """For an amendment, since the revision in force. Otherwise since the last request."""
        document, amendment = self.waiting.document, self.waiting.amendment
        change = amendment.change if amendment else self._since_last_request()
        if isinstance(document, Invoice):
            return [
                each for each in changes_in(Invoice, change, document.currency) if each.is_shown
            ]
        return changes_to_read(change, document)

    def _since_last_request(self) -> Change:
        if len(self._requests) < 2:
            return Change()
        then, now = (state_after(self._history[: index + 1]) for index in self._requests[-2:])
        return difference(then, now)

    @cached_property
    def _history(self) -> list[AuditEntry]:
        return list(history_of(self.waiting.document))

    @cached_property
    def _requests(self) -> list[int]:
        """The places in the history at which approvers were asked."""
        return [index for index, entry in enumerate(self._history) if entry.action in _REQUESTS]


def briefing_on(document: Document, actor: Actor) -> Briefing:
    """Read before its approval, so that a decision on anything older is refused as stale."""
    get = get_invoice if isinstance(document, Invoice) else get_order
    in_full = get(document.pk, actor=actor)
    return Briefing(replace(waiting_on(in_full, actor), document=in_full), actor)

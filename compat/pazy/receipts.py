"""Goods receipt notes."""

from collections import defaultdict
from uuid import UUID

from django.utils.translation import gettext as _

from compat.pazy.kept import Wording
from compat.pazy.requests import Values
from foundation.errors import Invalid, Problem
from foundation.money.formats import format_money
from organization.access import Actor
from procurement.lifecycle import Action
from procurement.models import OrderLine, PurchaseOrder, Receipt
from procurement.progress import to_receive
from procurement.receiving.inputs import ReceiptInput, ReceiptLineInput
from procurement.services.receipts import record_receipt
from procurement.services.storage import lock_order


def receive(order_id: UUID, values: Values, *, actor: Actor) -> Receipt:
    order = lock_order(order_id, actor=actor, action=Action.RECEIVE)
    finder = _LineFinder(order)

    lines, problems = [], []
    for index, item in enumerate(values["lineItems"]):
        if line := finder.take(item):
            lines.append(_line_input(item, line, order.currency))
        else:
            message = _("No line of %s has this identifier or SKU code.") % order
            problems.append(Problem(("lines", index, "identifier"), "unknown", message))
    if problems:
        raise Invalid(problems)

    data = ReceiptInput(number=values["grnNumber"], received_on=values["receivedDate"], lines=lines)
    return record_receipt(order_id, data, actor=actor)


class _LineFinder:
    def __init__(self, order: PurchaseOrder) -> None:
        self.room = {line: to_receive(line, order) for line in order.line_list}
        self.by_identifier: dict[str, list[OrderLine]] = defaultdict(list)
        self.by_code: dict[str, list[OrderLine]] = defaultdict(list)

        wording = Wording(order)
        for line in order.line_list:
            self.by_identifier[wording.identifier(line).strip().upper()].append(line)
            self.by_code[(line.sku.code if line.sku else line.item_code).upper()].append(line)

    def take(self, item: Values) -> OrderLine | None:
        """Of lines that share an identifier: the first at the item's rate that has room for it."""
        name = item["identifier"].upper()
        named = self.by_identifier.get(name) or self.by_code.get(name)
        if not named:
            return None

        likely = [line for line in named if line.unit_price == item.get("rate")] or named
        line = next((each for each in likely if self.room[each] >= item["quantity"]), likely[0])
        self.room[line] -= item["quantity"]
        return line


def _line_input(item: Values, line: OrderLine, currency: str) -> ReceiptLineInput:
    """A receipt changes no price, so another rate than the order's is only noted."""
    comment = ""
    if item.get("rate") not in (None, line.unit_price):
        comment = _("Received at a rate of %(stated)s; the order says %(ordered)s.") % {
            "stated": format_money(item["rate"], currency),
            "ordered": format_money(line.unit_price, currency),
        }
    return ReceiptLineInput(order_line=line.pk, quantity=item["quantity"], comment=comment)

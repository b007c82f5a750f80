"""`state: "ACTIVE"`: submit the order, or leave it a draft and say what it lacks."""

from dataclasses import dataclass, field

from compat.pazy.errors import place_of
from compat.pazy.kept import Wording
from compat.pazy.vocabulary import ORDER_NAMES
from foundation.errors import Conflict
from organization.access import Actor
from procurement.models import PurchaseOrder
from procurement.services.submission import submit_order


@dataclass(frozen=True, slots=True)
class SubmitWarnings:
    order_fields: list[str]
    # By each line's identifier.
    line_fields: dict[str, list[str]] = field(default_factory=dict)
    # What the company's own rules object to, for which the format may have no field.
    messages: list[str] = field(default_factory=list)


def activate(order: PurchaseOrder, *, actor: Actor) -> tuple[PurchaseOrder, SubmitWarnings | None]:
    absent = SubmitWarnings(_absent_from_order(order), _absent_from_lines(order))
    if absent.order_fields or absent.line_fields:
        return order, absent

    try:
        return submit_order(order.pk, actor=actor), None
    except Conflict as refusal:
        if refusal.code != "order_not_ready":
            raise
        places = [place_of(each, ORDER_NAMES) for each in refusal.problems if each.path]
        messages = [str(each) for each in refusal.problems]
        return order, SubmitWarnings(list(dict.fromkeys(places)), messages=messages)


def _absent_from_order(order: PurchaseOrder) -> list[str]:
    present = {
        "vendorId": order.vendor_id,
        "description": order.description.strip(),
        "paymentTerms": order.has_payment_terms,
    }
    return [name for name, value in present.items() if not value]


def _absent_from_lines(order: PurchaseOrder) -> dict[str, list[str]]:
    wording = Wording(order)
    absent: dict[str, list[str]] = {}
    for line in order.line_list:
        for name, figure in [("quantity", line.quantity), ("rate", line.unit_price)]:
            if figure <= 0 and name not in absent.setdefault(wording.identifier(line), []):
                absent[wording.identifier(line)].append(name)
    return absent

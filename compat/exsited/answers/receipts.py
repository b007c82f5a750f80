from collections import defaultdict
from collections.abc import Sequence

from compat.exsited.answers.activity import trails_of
from compat.exsited.answers.values import Json, day, text
from compat.extras import extras_of
from foundation.audit.authors import Door
from foundation.money.formats import plain_number
from procurement.models import Receipt, ReceiptLine
from procurement.progress import to_receive


def render_receipts(receipts: Sequence[Receipt]) -> list[Json]:
    """In a fixed number of queries. A return has negative quantities, so that they add up."""
    lines = defaultdict(list)
    stored = ReceiptLine.objects.filter(receipt__in=receipts)
    for line in stored.select_related("order_line", "warehouse"):
        lines[line.receipt_id].append(line)

    extras = extras_of({receipt.order_id for receipt in receipts}, Door.EXSITED)
    trails = trails_of(receipts)
    return [
        {
            "receipt_status": "RETURNED" if receipt.is_return else "RECEIVED",
            **extras.get(receipt.pk, {}),
            "id": receipt.number,
            "date": day(receipt.received_on),
            "purchase_order_id": receipt.order.number,
            "tracking_number": receipt.delivery_note,
            "note": receipt.comment,
            "receipts": [_line(line, receipt) for line in lines[receipt.pk]],
            **trails[receipt.pk].stamps(receipt),
        }
        for receipt in receipts
    ]


def _line(line: ReceiptLine, receipt: Receipt) -> Json:
    return {
        "line_uuid": str(line.order_line_id),
        "item_id": line.order_line.item_code,
        "uom": line.order_line.unit,
        "warehouse": text(line.warehouse),
        "receipt_quantity": plain_number(receipt.signed(line.quantity)),
        "receipt_left": plain_number(to_receive(line.order_line, receipt.order)),
    }

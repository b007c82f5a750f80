import json

from procurement.models import PurchaseOrder

_SOURCE = b"#for row in json(bytes(sys.inputs.data)) { par(row) }"


def render_order(order: PurchaseOrder) -> bytes:
    import typst

    from foundation.money.formats import format_money

    rows = [order.number, order.issuer.name, order.supplier.name if order.supplier else ""]
    rows += [line.description for line in order.line_list]
    rows.append(format_money(order.total, order.currency))
    return typst.compile(_SOURCE, sys_inputs={"data": json.dumps(rows)}, ignore_system_fonts=True)


def font_warning(order: PurchaseOrder) -> str | None:
    return None

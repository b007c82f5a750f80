from procurement.models import PurchaseOrder


def render_order(order: PurchaseOrder) -> bytes:
    raise NotImplementedError


def font_warning(order: PurchaseOrder) -> str | None:
    return None

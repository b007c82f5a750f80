import re
from io import BytesIO
from typing import IO
from uuid import UUID

from django.utils.translation import gettext as _

from foundation.errors import NotFound
from procurement.models import OrderDocument, PurchaseOrder, Status
from procurement.printing import render_order
from procurement.ubl import render_ubl


def order_pdf(order: PurchaseOrder) -> IO[bytes]:
    """The PDF that was sent, if there is one. A cancelled order is printed afresh to say so."""
    document = order.documents.filter(revision=order.revision).first()
    if document and order.status != Status.CANCELLED:
        return document.file.open("rb")
    return BytesIO(render_order(order))


def sent_pdf(order: PurchaseOrder, delivery_id: UUID) -> IO[bytes]:
    """The very file that one email carried."""
    delivery = order.deliveries.select_related("document").filter(pk=delivery_id).first()
    if delivery is None or delivery.document is None:
        raise NotFound("not_found", _("That email carried no PDF."))
    return delivery.document.file.open("rb")


def order_ubl(order: PurchaseOrder) -> IO[bytes]:
    """The UBL that was sent, if there is one. A cancelled order is written afresh to say so."""
    document = kept_ubl(order)
    if document and order.status != Status.CANCELLED:
        return document.ubl_file.open("rb")
    return BytesIO(render_ubl(order))


def kept_ubl(order: PurchaseOrder) -> OrderDocument | None:
    return order.documents.filter(revision=order.revision).exclude(ubl_file="").first()


def ubl_name(order: PurchaseOrder) -> str:
    return f"{pdf_name(order).removesuffix('.pdf')}.xml"


def pdf_name(order: PurchaseOrder, revision: int | None = None) -> str:
    stem = re.sub(r"[^\w.-]+", "-", order.number).strip("-.")
    revision = revision or order.revision
    suffix = f"-rev{revision}" if revision > 1 else ""
    return f"{stem or 'order'}{suffix}.pdf"

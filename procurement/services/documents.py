"""The files that the supplier gets, kept for good."""

import hashlib
from uuid import uuid4

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from procurement.models import OrderDocument, PurchaseOrder
from procurement.printing import render_order
from procurement.ubl import render_ubl


def keep_document(order: PurchaseOrder) -> OrderDocument:
    """The revision's PDF, made on first use so that every send carries the same bytes."""
    if document := order.documents.filter(revision=order.revision).first():
        return document

    content = render_order(order)
    name = _save(content, "pdf")

    document, is_new = order.documents.get_or_create(
        revision=order.revision,
        defaults={"file": name, "sha256": hashlib.sha256(content).hexdigest()},
    )
    if not is_new:
        default_storage.delete(name)
    return document


def keep_ubl(document: OrderDocument, order: PurchaseOrder) -> None:
    """Add the same revision as UBL, unless it is there already."""
    if document.ubl_file:
        return

    content = render_ubl(order)
    name = _save(content, "xml")

    still_without = OrderDocument.objects.filter(pk=document.pk, ubl_file="")
    if not still_without.update(ubl_file=name, ubl_sha256=hashlib.sha256(content).hexdigest()):
        default_storage.delete(name)
    document.refresh_from_db()


def _save(content: bytes, extension: str) -> str:
    key = uuid4().hex
    return default_storage.save(f"orders/{key[:2]}/{key}.{extension}", ContentFile(content))

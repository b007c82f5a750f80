"""The PDF that the supplier gets, kept for good."""

import hashlib
from uuid import uuid4

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from procurement.models import OrderDocument, PurchaseOrder
from procurement.printing import render_order


def keep_document(order: PurchaseOrder) -> OrderDocument:
    """The revision's PDF, made on first use so that every send carries the same bytes."""
    if document := order.documents.filter(revision=order.revision).first():
        return document

    content = render_order(order)
    key = uuid4().hex
    name = default_storage.save(f"orders/{key[:2]}/{key}.pdf", ContentFile(content))

    document, is_new = order.documents.get_or_create(
        revision=order.revision,
        defaults={"file": name, "sha256": hashlib.sha256(content).hexdigest()},
    )
    if not is_new:
        default_storage.delete(name)
    return document

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.core.files import File
from django.db import transaction

from foundation.notes.models import Note
from foundation.notes.services import add_note, prepared_note
from foundation.records.queries import find
from organization.access import Actor
from organization.roles import Permission
from procurement.queries.orders import orders_visible_to
from procurement.services.storage import lock_order


def add_order_note(
    order_id: UUID, *, actor: Actor, body: str, files: Sequence["File[Any]"] = ()
) -> Note:
    """Add a note in any status. It changes nothing that an approver or a supplier relies on."""
    find(orders_visible_to(actor), order_id)
    actor.require(Permission.ADD_NOTES)

    with prepared_note(body, files) as draft, transaction.atomic():
        return add_note(lock_order(order_id, actor=actor), draft, author=actor)

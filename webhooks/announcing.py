"""Queuing messages, in the transaction of the change that they tell of."""

import json
from datetime import datetime
from typing import Any

from foundation.audit.models import AuditEntry
from foundation.outbox.services import publish
from foundation.records.models import Record
from foundation.records.plain import plain
from webhooks.catalog import Document, event_types_of, summary_of
from webhooks.models import Endpoint, Message

MESSAGE_QUEUED = "webhooks.message_queued"


def announce(record: Record, entry: AuditEntry) -> None:
    # The company is loaded already, so a company without webhooks pays no query for them.
    if not isinstance(record, Document) or not record.company.has_webhooks:
        return
    if not (event_types := list(event_types_of(record, entry))):
        return

    # Messages can overtake each other. The sequence tells a receiver which is the later.
    data = {**summary_of(record), "sequence": entry.sequence}
    endpoints = Endpoint.objects.filter(company=record.company_id, is_active=True)
    for endpoint in endpoints:
        for event_type in filter(endpoint.wants, event_types):
            queue(endpoint, event_type, data, subject=entry.record_label, at=entry.at)


def queue(
    endpoint: Endpoint, event_type: str, data: dict[str, Any], *, subject: str, at: datetime
) -> Message:
    body = json.dumps(plain({"type": event_type, "timestamp": at, "data": data}))
    message = Message(endpoint=endpoint, event=event_type, subject=subject, body=body)
    (message.job,) = publish(MESSAGE_QUEUED, message_id=message.pk)
    message.save(force_insert=True)
    return message

"""Outbox topics that this app publishes."""

# Payload: delivery_id.
DELIVERY_QUEUED = "procurement.delivery_queued"

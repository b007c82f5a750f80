"""Outbox topics that this app publishes."""

# Payload: delivery_id.
DELIVERY_QUEUED = "procurement.delivery_queued"
# Something that matching looks at changed on an order with held invoices. Payload: order_id.
ORDER_CHANGED = "procurement.order_changed"
# An issued order has another cost center, date or exchange rate. Payload: order_id.
ORDER_RECODED = "procurement.order_recoded"
# A draft has a new number. Payload: order_id.
ORDER_RENUMBERED = "procurement.order_renumbered"

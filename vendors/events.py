"""Outbox topics that this app publishes."""

# Its tolerances or its bank accounts. Payload: vendor_id.
MATCHING_TERMS_CHANGED = "vendors.matching_terms_changed"

# It was merged into another. Payload: vendor_id.
MERGED = "vendors.merged"

"""The audit trail: one keyed hash chain for each record."""

"""Importing these modules registers their admin classes."""

from procurement.admin import amendments, approvals, deliveries, orders, receipts

__all__ = ["amendments", "approvals", "deliveries", "orders", "receipts"]

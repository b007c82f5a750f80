"""Importing these modules registers their admin classes."""

from procurement.admin import approvals, deliveries, orders

__all__ = ["approvals", "deliveries", "orders"]

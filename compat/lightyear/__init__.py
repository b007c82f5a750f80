"""Lightyear's PurchaseOrder object. Its spec has no routes, so those are ours."""

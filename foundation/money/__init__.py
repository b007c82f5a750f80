"""Exact amounts: currencies, rounding, pricing, storage and display. No float touches any of it."""

"""Invoices, credit notes, matching and payments."""

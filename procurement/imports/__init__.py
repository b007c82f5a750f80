"""Whole orders, and lines for a draft, from a spreadsheet."""

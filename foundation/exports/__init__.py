"""Rows as a CSV or XLSX download. Text that looks like a formula stays text."""

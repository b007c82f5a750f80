"""Reads e-invoices into one form, whatever their syntax. Nothing here touches the database.

`files.read_file` is the way in. It is imported on first use, so that lxml is not loaded at start.
"""

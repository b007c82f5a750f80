"""Vendors from a spreadsheet, and finding them in the spreadsheets of others."""

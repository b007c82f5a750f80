"""Spreadsheet imports: what is common to every kind. Each app brings its own importers."""

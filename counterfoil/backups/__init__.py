"""Backups: one ZIP file with the rows, files, fonts and keys. docs/backup.md has the format.

The rows are in a form of our own, so an archive of either database restores into either.
"""

"""Background work as database rows, written in the transaction that causes it.

The database is the record and Celery only carries the work, so a lost message costs a few seconds.
"""

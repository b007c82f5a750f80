"""The status page: whether background work is getting done, and what has failed."""

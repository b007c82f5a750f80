"""Every write. A `save_…` function takes a new or edited instance, at the version it was read."""

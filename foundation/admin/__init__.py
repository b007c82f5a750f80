"""Bases for the Django admin: it reads through queries, and writes through services."""

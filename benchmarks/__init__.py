"""Measurements of speed and size. Each has its own command."""

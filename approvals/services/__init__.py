"""Deciding, reassigning and reminding."""

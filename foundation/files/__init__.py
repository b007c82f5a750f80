"""Storing files and handing them out."""

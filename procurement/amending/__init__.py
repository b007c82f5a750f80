"""Applies an amendment to an issued order in memory, and judges it. Nothing here writes."""

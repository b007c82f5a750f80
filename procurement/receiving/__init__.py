"""Builds a receipt or a return in memory, and names everything wrong with it. Nothing writes."""

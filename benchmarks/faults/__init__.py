"""Breaks a running installation while clients use it. docs/reliability.md has the results."""

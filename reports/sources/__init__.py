"""Where each report gets its facts. docs/reports.md states the rules in words."""

"""REST routes for companies, accounting settings, users and keys."""

"""REST routes for orders and approval rules."""

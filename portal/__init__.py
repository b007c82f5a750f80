"""The supplier's page: one order, behind the link in its email."""

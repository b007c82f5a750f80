"""What companies and vendors have in common: addresses, tax IDs and payment terms."""

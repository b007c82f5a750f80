"""A bare Django and DRF site over Counterfoil's tables: no sign-in, rule, lock or audit entry."""

"""Budgets, and the ledger of what documents take from them."""

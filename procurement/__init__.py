"""Purchase orders: drafting, pricing, approval and the supplier's mail."""

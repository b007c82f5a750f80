"""Other products' purchase-order APIs. An adapter translates, and holds no rule of its own."""

"""Companies, cost centers, tax codes, exchange rates, users, roles and API keys."""

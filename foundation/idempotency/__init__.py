"""Makes a repeated request harmless: a form's one-time token, or the API's Idempotency-Key."""

"""A company as a release stored it, and what must still work when later code opens it."""

"""The home page and search. Read only."""
